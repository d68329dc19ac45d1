"""Loaders: a file format each."""
