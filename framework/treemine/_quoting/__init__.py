"""From nodes back to the text of their files."""
