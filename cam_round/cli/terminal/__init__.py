"""These modules print the command's messages, summaries and tables."""
