"""The description length by which rows are chosen, and a search that aims at it."""
