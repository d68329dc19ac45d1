"""Occurrence backends: the support and occurrences of a candidate."""
