"""From files and Python objects to forests."""
