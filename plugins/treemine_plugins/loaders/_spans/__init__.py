"""Finds where each node stands in a text that has been read before, so that it can be quoted."""
