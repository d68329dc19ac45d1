"""The parts of the search for association rules."""
