"""Hooks, and the registry that finds the plugins behind them."""
