"""Transforms: each gives a forest another shape."""
