"""Pruning strategies: which branches of the search hold no closed pattern."""
