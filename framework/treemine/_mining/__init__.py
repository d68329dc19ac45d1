"""From a question to a result: plans, limits and the equivalence-class search."""
