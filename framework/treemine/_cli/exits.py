"""The command's exit codes, and the errors that lead to them."""

import os
import signal
import sys
from collections.abc import Callable
from enum import IntEnum

from treemine._core.errors import ConfigError, TreemineError
from treemine._core.passwords import without_passwords
from treemine._render.console import complain


class ExitCode(IntEnum):
    """The exit codes of the command. The first five are named after a run's status.

    Example:
        >>> int(ExitCode.of("timeout"))
        3
    """

    COMPLETE = 0
    FAILED = 1
    TIMEOUT = 3
    OUT_OF_MEMORY = 4
    INTERRUPTED = 130
    BAD_CONFIG = 2
    DISAGREEMENT = 5
    FINDINGS = 6  #: for an analysis that is asked to fail on what it finds

    @classmethod
    def of(cls, status: str) -> "ExitCode":
        return cls[status.upper()]


def exit_code(command: Callable[[], int]) -> int:
    """Calls a function, and reports its errors as the `treemine` command would.

    An error that the user can mend is printed to stderr, without a traceback.

    Args:
        command: The function. It returns its own exit code.

    Returns:
        That code, or the `ExitCode` of its error or of Ctrl-C.

    Example:
        >>> exit_code(lambda: len(treemine.load("absent.xml"))) is ExitCode.FAILED
        True
    """
    try:
        code = command()
        sys.stdout.flush()
    except KeyboardInterrupt:
        return ExitCode.INTERRUPTED
    except BrokenPipeError:  # `treemine locate ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (TreemineError, OSError) as error:
        complain(without_passwords(str(error)))
        return ExitCode.BAD_CONFIG if isinstance(error, ConfigError) else ExitCode.FAILED
    return code
