"""Forests, patterns and matching: what every other part builds on."""
