"""The base class of analyses, and how they declare their options and their command."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar

from treemine._analysis.output import Output
from treemine._analysis.study import Study
from treemine._core import options
from treemine._core.options import Check, Option, Topic, options_of
from treemine._plugins.registry import registry

#: The syntax of an option whose value is a path, which the command then takes as it is typed.
PATH = "FILE"


def option(default: Any, syntax: str, help: str, check: Check | None = None, key: str = "") -> Any:
    """Declares an option of an analysis, as a field of its dataclass.

    The user sets it with `options.NAME.FIELD=VALUE`, or in its own command with `FIELD=VALUE`.

    Args:
        default: The value where none is given. If it is None, then None is never checked.
        syntax: What `--help` shows after the equals sign. `FILE` marks a path.
        help: What `--help` says of it.
        check: Takes the option's name and value, and returns the value or raises `ConfigError`.
        key: A key of its own at the top of the config. A mining run that is given this key goes
            on to run the analysis.

    Returns:
        The field.

    Example:
        >>> from treemine.analysis import whole_from
        >>> option(10, "N", "the most rows to list", whole_from(1)).default
        10
    """
    return options.option(default, Topic.RUN, syntax, help, check, key=key)


@dataclass(frozen=True)
class Command:
    """Makes an analysis the command `treemine NAME PATH... [KEY=VALUE ...]`.

    Args:
        defaults: The keys that the command sets unless the user does, such as how to read the data.
        takes: The keys of a mining run that it heeds, in `Study.request`. It refuses others.
        last_path: The option that gets the last of the paths, if the command has two sides.
        paths: What `--help` calls the paths.
        advice: If it is given, `treemine FILE` ends with these words, a colon, and this command.
        unless: For a key of `defaults`, another key. If the user gives that, the default is unused.

    Example:
        >>> Command(defaults={"dataset.shape": "auto"}, takes=("minsup",)).paths
        'PATH...'
    """

    defaults: Mapping[str, object] = field(default_factory=dict)
    takes: tuple[str, ...] = ()
    last_path: str = ""
    paths: str = "PATH..."
    advice: str = ""
    unless: Mapping[str, str] = field(default_factory=dict)


class Analysis(ABC):
    """Takes forests and a way to mine them, and gives rows.

    Make it a dataclass whose fields are its `option`s. It is built before any data is read.

    Example:
        >>> class Roots(Analysis):
        ...     def run(self, study):
        ...         locator = treemine.analysis.Locator(study.forest)
        ...         return treemine.analysis.Rows([locator.place(at) for at in study.forest.roots])
        >>> [row.label for row in Roots().run(Study(treemine.Forest.parse(["a(b)", "c"])))]
        ['a', 'c']
    """

    #: Whether it reads `Study.result`, so that it cannot run on forests alone.
    needs_result: ClassVar[bool] = False
    #: Whether it runs unasked after any mining run that writes a page. Such an analysis
    #: leaves no file and no tab where it has no rows.
    with_page: ClassVar[bool] = False
    #: Whether `auto` chooses the reading from `Study.other`, and `Study.forest` follows it.
    other_is_read_first: ClassVar[bool] = False
    command: ClassVar[Command | None] = None

    def __post_init__(self) -> None:
        for one in own_options(type(self)):
            value = getattr(self, one.name)
            if one.check and not (value is None and one.default is None):
                object.__setattr__(self, one.name, one.check(one.key, value))

    def other_data(self) -> object:
        """The value of the option, if any, that names `Study.other`: a path, or a forest."""
        return None

    def reads_files(self) -> bool:
        """Whether an option names a file, so that no earlier job can stand in for this one."""
        paths = (one.name for one in own_options(type(self)) if one.syntax == PATH)
        return self.other_data() is not None or any(getattr(self, name) for name in paths)

    @abstractmethod
    def run(self, study: Study) -> Output:
        """Called once, with the data. It returns `Rows`."""


def own_options(analysis: object) -> list[Option]:
    """The options that the factory of an analysis declares."""
    return options_of(analysis) if isinstance(analysis, type) and is_dataclass(analysis) else []


def keyed_options(analysis: Any) -> list[Option]:
    """Those of its options that have a key of their own in the config."""
    declared = own_options(analysis)
    keyed = {one.name for one in fields(analysis) if one.metadata.get("key")} if declared else ()
    return [one for one in declared if one.name in keyed]


def analyses() -> dict[str, Any]:
    """The factory of each analysis, by name."""
    return {name: entry.factory for name, entry in registry().entries["analysis"].items()}


def create(name: str, given: Mapping[str, Any]) -> Analysis:
    """The analysis of this name, with these options."""
    analysis: Analysis = registry().entry("analysis", name).create(given)
    return analysis
