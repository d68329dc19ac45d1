"""The analysis behind `compare` and `against=`: two sides, their units of evidence, and a test."""
