"""Executors: where the tasks of one mining job run."""
