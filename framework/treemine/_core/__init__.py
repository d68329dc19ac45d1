"""Forests, patterns, requests and matching: what every other part builds on."""
