"""The `treemine` command: its config, a process per job, sweeps, and their record in MLflow."""
