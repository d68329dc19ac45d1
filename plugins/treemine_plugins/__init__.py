"""The built-in plugins: a folder per hook, a file per plugin."""
