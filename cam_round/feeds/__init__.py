"""Feeds that follow the load: planned moves are given the feed that their stock allows."""
