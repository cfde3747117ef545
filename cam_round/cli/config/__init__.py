"""From flags and the config file to one part's settings."""
