"""The command's exit codes."""

BAD_CONFIG = 2
DISAGREEMENT = 5
BY_STATUS = {"complete": 0, "failed": 1, "timeout": 3, "out_of_memory": 4, "interrupted": 130}
