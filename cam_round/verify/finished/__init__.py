"""The comparison of the finished stock with the target."""
