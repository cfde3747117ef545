"""This package finds frames: outlines of the sheet or the page, which must not be cut as parts."""
