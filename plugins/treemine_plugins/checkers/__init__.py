"""Closedness checkers: which frequent patterns are closed, and which maximal."""
