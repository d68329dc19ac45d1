"""What the loaders of source code share."""
