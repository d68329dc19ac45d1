"""Whole miners, with a search of their own."""
