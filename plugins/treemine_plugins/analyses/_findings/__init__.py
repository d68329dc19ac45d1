"""What `explain`, `compare` and `check` share: how they read data, and how they show it."""
