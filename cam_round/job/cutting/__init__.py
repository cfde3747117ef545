"""Materials, machines' limits, and the feeds and speeds that follow from them."""
