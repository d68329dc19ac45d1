"""Results: in Python, on disk and as a page."""
