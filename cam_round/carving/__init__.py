"""The geometry of cuts with a V-bit: carvings, inlays and chamfers. It plans no moves."""
