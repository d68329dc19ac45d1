"""Sets up the loaders, and runs each on the texts that are in its format."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path, PurePath
from typing import Any

from treemine._core.errors import ConfigError, InputError, unknown
from treemine._core.forest import SkippedFile
from treemine._data.builder import Assembly
from treemine._data.folders import Guess, account, choose, choose_for, in_zstd
from treemine._data.paths import written_beside
from treemine._data.protocols import Loader
from treemine._data.recognition import guess_format
from treemine._data.source import Source
from treemine._plugins.registry import Entry, registry

#: Zip archives by their make, whose members are nobody's trees.
_DOCUMENTS = (".docx", ".pptx", ".odt", ".odp", ".jar", ".whl", ".npz")
_SKIP = "skip_invalid"  # the option that every format has
_SKIP_ADVICE = f"dataset.options.{_SKIP}=true ({_SKIP}=True in Python) leaves such files out"
_LINKS_ADVICE = "If records name their parents, give dataset.links=FIELD (links= in Python)."


@dataclass(frozen=True)
class Input:
    """What one path or stream of the user's stands for."""

    name: str
    #: By each file's name, a call that gives the texts in it, as often as it is made.
    files: Mapping[str, Callable[[], Iterator[Source]]]


@dataclass
class _Load:
    """One load as it goes."""

    trees: Assembly
    skip_invalid: bool
    several: bool  #: there is more than one text, so that one could be done without
    formats: set[str] = field(default_factory=set)
    accounts: list[str] = field(default_factory=list)  #: the warning about each folder
    companions: dict[str, str | None] = field(default_factory=dict)
    #: By message: its place among the notes, the first file that gave it, and how many did.
    said: dict[str, tuple[int, str, int]] = field(default_factory=dict)

    def warn(self, file: str, message: str) -> None:
        """What many files give is said once."""
        notes = self.trees.notes
        at, first, count = self.said.get(message, (len(notes), file, 0))
        self.said[message] = at, first, count + 1
        others = f" and {count:,} more file(s)" if count else ""
        notes[at : at + 1] = [f"{first}{others}: {message}"]

    @contextmanager
    def attempt(self, file: str) -> Iterator[None]:
        """Reading one file. If it is invalid, that stops the load or else leaves no node of it."""
        try:
            with self.trees.all_or_nothing():
                yield
        except InputError as error:
            if self.skip_invalid:
                cause = str(error).removeprefix(file).lstrip(",:/ ")
                self.trees.skipped.append(SkippedFile(file, cause))
            elif self.several and _SKIP not in str(error):
                raise InputError(f"{str(error).rstrip('.')}; {_SKIP_ADVICE}") from None
            else:
                raise

    def skipped_note(self) -> str:
        skipped = self.trees.skipped
        shown = "; ".join(f"{file} ({cause})" for file, cause in skipped[:3])
        return f"skipped {len(skipped):,} invalid file(s): {shown}{'; ...' * (len(skipped) > 3)}"


def harmless_options() -> set[str]:
    """Those that any data may be read with, although only some files have a use for them."""
    entries = registry().entries["loader"].values()
    return {_SKIP, *(key for entry in entries for key in getattr(entry.factory, "harmless", ()))}


class Formats:
    """The loaders that may be used: the forced one, or all that can do with these options."""

    def __init__(
        self, forced: str | None, options: Mapping[str, Any], suggested: Collection[str] = ()
    ) -> None:
        """The `suggested` options are not the user's, so it is no fault if no file needs them."""
        self._forced, self._options, self._suggested = forced, options, suggested
        if not isinstance(skip := options.get(_SKIP, False), bool):
            raise ConfigError(f"{_SKIP} must be true or false, not {skip!r}")
        self._skip_invalid = skip
        self._loaders: dict[str, Loader] = {}
        self._refusals: dict[str, ConfigError] = {}  # of an option that another loader may take
        self.entries = list(registry().entries["loader"].values())
        if forced is not None:
            entry = registry().entry("loader", forced)
            own = {key: options[key] for key in options if key != _SKIP or key in entry.options}
            self._loaders[forced] = entry.create(own)
        for entry in self.entries:
            if entry.name != forced:
                self._offer(entry, {} if forced else options)
        if forced is None:
            self._check_options({entry.name for entry in self.entries}, "option of a loader:")

    def _offer(self, entry: Entry, options: Mapping[str, Any]) -> None:
        """A loader that refuses its options still recognises its files, to say so then."""
        own = {key: value for key, value in options.items() if key in entry.options}
        try:
            self._loaders[entry.name] = entry.create(own)
        except ConfigError as error:
            if own:  # otherwise it needs options that were not given: it is not meant
                self._refusals[entry.name] = error
                self._offer(entry, {})

    def _check_options(self, formats: set[str], what: str) -> None:
        """Each option must suit one of these formats."""
        entries = [entry for entry in self.entries if entry.name in formats]
        willing = [entry for entry in entries if entry.name not in self._refusals]
        taken = harmless_options().union(self._suggested, *(entry.options for entry in willing))
        for key in sorted(self._options.keys() - taken):
            for entry in self.entries:
                if key in entry.options and entry.name in self._refusals:
                    raise self._refusals[entry.name]
            error = unknown(what, key, {_SKIP, *(key for one in entries for key in one.options)})
            raise ConfigError(f"{error} {_LINKS_ADVICE}") if key == "parent" else error

    def narrowed(self, one: Input) -> Input:
        """A folder without the files that the loaders want left out, so that none is opened."""
        if list(one.files) == [str(Path(one.name).expanduser())]:
            return one
        return Input(one.name, {name: one.files[name] for name in self._select(one, [*one.files])})

    def _select(self, one: Input, names: list[str]) -> list[str]:
        loaders = [self._loaders[self._forced]] if self._forced else self._loaders.values()
        answers = [
            loader.select(one.name, names) for loader in loaders if hasattr(loader, "select")
        ]
        if not names or all(answer is None for answer in answers):
            return names
        if not (wanted := set(chain.from_iterable(filter(None, answers)))):
            raise InputError(f"{one.name}: every file is ignored, installed or in another language")
        return [name for name in names if name in wanted]

    def read(self, inputs: Sequence[Input], trees: Assembly) -> dict[str, str | None]:
        """Add every input's trees, and return the SHA-256s of the other files consulted."""
        load = _Load(trees, self._skip_invalid, several=len(inputs) > 1)
        for one in inputs:
            with load.attempt(next(iter(one.files)) if len(one.files) == 1 else one.name):
                if not self._read_file(one, load):
                    load.several = True
                    self._read_folder(one, load)
        if trees.skipped:
            load.accounts.insert(0, load.skipped_note())
        trees.notes[:0] = (
            load.accounts + trees.left_out()
        )  # of many notes, only the first are shown
        if not len(trees):
            names = ", ".join(one.name for one in inputs)
            cause = "; ".join(trees.notes[-3:]) or f"{names}: holds no trees"
            raise InputError(f"no tree could be read; {cause}" if trees.skipped else cause)
        if not self._forced:
            used = ", ".join(sorted(load.formats))
            self._check_options(load.formats, f"option of loader {used}:")
        return load.companions

    def _read_file(self, one: Input, load: _Load) -> bool:
        """Read the input if it is a single text."""
        if len(one.files) != 1:
            return False
        ((name, texts),) = one.files.items()
        for source in texts():
            if source.name != name:
                if name.lower().endswith(_DOCUMENTS) and not self._forced:
                    raise InputError(f"{name}: this kind of file is not read")
                return False
            format = self._forced or _format_of(guess_format(source, self._loaders))
            if not self._run(format, source, load):
                advice = getattr(self._loaders[format], "if_empty", "")
                load.warn(name, f"holds no trees, read as {format}{advice and '; '}{advice}")
            return True
        return False

    def _read_folder(self, one: Input, load: _Load) -> None:
        """Look at the start of every text, and then read those that are chosen."""
        guesses: dict[str, list[Guess]] = {}
        for name, texts in one.files.items():
            if name.lower().endswith(_DOCUMENTS) and len(one.files) > 1:
                guesses[name] = [Guess(name, error=InputError(f"{name}: it is not text"))]
                continue
            with load.attempt(name):
                guesses[name] = self._survey(name, texts(), load)
        every = list(chain.from_iterable(guesses.values()))
        if len(one.files) == 1:  # an archive, whose members are known only now
            wanted = set(self._select(one, [guess.name for guess in every]))
            every = [guess for guess in every if guess.name in wanted]
        chosen = choose_for(self._forced, every) if self._forced else choose(every)
        if not chosen:
            causes = [str(guess.error) for guess in every[:1]]
            raise InputError("; ".join([f"{one.name}: holds no file of a known format", *causes]))
        empty: list[str] = []
        for name, inside in guesses.items():
            if any(guess.name in chosen for guess in inside):
                with load.attempt(name):
                    empty += self._run_chosen(one.files[name](), chosen, load)
        if note := account(every, chosen, empty):
            load.accounts.append(f"{one.name}: {note}")

    def _survey(self, name: str, texts: Iterator[Source], load: _Load) -> list[Guess]:
        """The guess for each text in a file that could be data."""
        guesses, outputs = [], []
        try:
            for source in texts:
                path = PurePath(source.name)
                if path.suffix.lower() in (".dtd", ".ent"):
                    continue
                with load.attempt(source.name):
                    guesses.append(guess := guess_format(source, self._loaders))
                    if guess.score and (names := written_beside(path.name, source.head)):
                        outputs.append(re.compile(f"{re.escape(str(path.parent))}/({names})"))
        except InputError as error:
            if not in_zstd(name):
                raise
            return [Guess(name, error=error, undecodable=True, last_resort=True)]
        return [guess for guess in guesses if not any(o.fullmatch(guess.name) for o in outputs)]

    def _run_chosen(
        self, texts: Iterator[Source], chosen: Mapping[str, str], load: _Load
    ) -> list[str]:
        """Read the chosen texts of a file, and return the names of those that hold no tree."""
        empty = []
        for source in texts:
            with load.attempt(source.name):
                if source.name in chosen and not self._run(chosen[source.name], source, load):
                    loader = self._loaders[chosen[source.name]]
                    empty += [] if getattr(loader, "often_empty", False) else [source.name]
        return empty

    def _run(self, format: str, source: Source, load: _Load) -> bool:
        """True if the text held a tree."""
        if format in self._refusals:
            raise self._refusals[format]
        trees, before = load.trees, len(load.trees)
        trees.begin(source.name)
        load.formats.add(format)
        try:
            self._loaders[format].read(source, trees)
        finally:  # a file that is skipped may be mended by a change in its companions
            load.companions |= source.companions
        trees.sign(source, format, self._loaders[format], self._options)
        for note in source.notes:
            load.warn(source.name, note.removeprefix(f"{source.name}: "))
        return len(trees) > before


def _format_of(guess: Guess) -> str:
    if guess.format is None:
        raise guess.error or InputError(f"{guess.name}: its format is not recognised")
    return guess.format
