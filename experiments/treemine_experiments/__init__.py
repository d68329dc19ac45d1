"""Experiments: the evaluation of the paper, benchmarks, and reports on logged runs."""
