"""Analyses: each takes forests and a way to mine them, and gives rows."""
