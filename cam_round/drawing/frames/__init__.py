"""The sheet or the page border, which must not be taken for a part."""
