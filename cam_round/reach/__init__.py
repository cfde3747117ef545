"""Where a tool can go in a region. This is geometry alone, and plans no cut."""
