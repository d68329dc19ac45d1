"""Which files of a folder, a glob or an archive are its data."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from treemine._core.errors import InputError

_SURE = 0.5  # the score from which content is more than a guess
_PACKED = re.compile(r"(\.(gz|bz2|xz|zstd?))+$")
_ZSTD = re.compile(r"\.(zstd?|tzst)(/|$)", re.IGNORECASE)
_PAPERWORK = re.compile(
    r"(readme|licen[cs]e|copying|notice|notes|changelog|changes|authors|citation|todo)"
    r"(\.txt|\.html?)?|.*(\.(md|rst|xsd|xslt?|bak|orig)|~)"
)
_INDEXES = (".csv", ".tsv")  # whose columns can pass for CoNLL-U or Zaki's lines


def plain_name(name: str) -> str:
    """A file's own name in lower case, without its folder and the suffixes of compression."""
    return _PACKED.sub("", PurePath(name).name.lower())


def in_zstd(name: str) -> bool:
    """Whether a text's name says that it, or its archive, is packed with zstd."""
    return bool(_ZSTD.search(name))


@dataclass(frozen=True)
class Guess:
    """What one file seems to be."""

    name: str
    format: str | None = None  #: None if no loader takes it
    score: float = 0  #: by its content
    by_suffix: bool = False  #: its name says that format too
    auxiliary: bool = False  #: files of that format often lie beside data, as scripts do
    error: InputError | None = None  #: why it has no format
    undecodable: bool = False  #: it may well be data, in another encoding or damaged
    last_resort: bool = False  #: it is read only from a folder that holds no other data

    @property
    def sure(self) -> bool:
        return self.by_suffix or self.score >= _SURE

    @property
    def suffix(self) -> str:
        return PurePath(plain_name(self.name)).suffix


def choose(guesses: Sequence[Guess]) -> dict[str, str]:
    """The format of each file that is to be read, by its name.

    The folder's format is that of most of its files. Of `a.xml`, `b.xml`, `c` (XML within),
    `d.json`, `e.txt` (Newick within) and `f.py`, the first three are read for that reason, and
    `d.json` for its suffix; a script's suffix does not count.
    """
    papers = {guess.name for guess in guesses if _PAPERWORK.fullmatch(plain_name(guess.name))}
    known = [guess for guess in guesses if guess.format]
    known = [guess for guess in known if guess.name not in papers] or known
    usual = [guess for guess in known if not guess.last_resort]
    if any(guess.sure for guess in usual) or 2 * len(usual) >= len(known):
        guesses, known = [guess for guess in guesses if not guess.last_resort], usual
    known = [guess for guess in known if guess.sure] or known
    if not known:
        return {}
    files = Counter(guess.format for guess in known)
    main = max(known, key=lambda guess: (files[guess.format], not guess.auxiliary, guess.by_suffix))
    # Where most of the data has its format's suffix, a file without one must be plainly alike.
    suffixed = sum(guess.by_suffix for guess in known if guess.format == main.format)
    named = 2 * suffixed >= files[main.format]

    def belongs(guess: Guess) -> bool:
        if guess.format != main.format:
            return guess.by_suffix and not guess.auxiliary and not main.auxiliary
        doubtful = guess.score <= _SURE or guess.suffix in _INDEXES
        return guess.by_suffix or not (named and doubtful)

    chosen = list(filter(belongs, known))
    suffixes = {guess.suffix for guess in chosen}
    formats = {guess.name: guess.format for guess in chosen if guess.format}
    for guess in guesses:
        if guess.undecodable and guess.suffix in suffixes and guess.name not in papers:
            formats[guess.name] = str(main.format)  # reading it raises its error
    return formats


def choose_for(format: str, guesses: Sequence[Guess]) -> dict[str, str]:
    """The same where the user names the format: the files that seem to be in it, and those with
    the same suffixes. If none seems to be, the user knows better, and all are read.
    """
    files = [guess for guess in guesses if not _PAPERWORK.fullmatch(plain_name(guess.name))]
    fitting = [guess for guess in files if guess.format == format]
    suffixes = {guess.suffix for guess in fitting if guess.sure}
    chosen = [guess for guess in files if guess.suffix in suffixes] or files or guesses
    return {guess.name: format for guess in chosen}


def account(
    guesses: Sequence[Guess], chosen: Mapping[str, str], empty: Sequence[str]
) -> str | None:
    """The one warning about a folder, unless all its files gave trees in one format."""
    formats = Counter(chosen.values())
    read = " and ".join(f"{count:,} file(s) as {name}" for name, count in formats.most_common())
    remarks = []
    if left_out := [guess for guess in guesses if guess.name not in chosen]:
        names = [guess.name for guess in left_out]
        remarks.append(f"left out {len(left_out):,} other file(s): {_some(names)}")
    others = Counter(guess.format for guess in left_out if guess.format and guess.by_suffix)
    for name, count in others.most_common(1):
        if 2 * count > len(chosen):  # so they may well be what the user came for
            remarks.append(f"dataset.format={name} (format= in Python) reads {count:,} of them")
    if empty:
        remarks.append(f"{len(empty):,} file(s) hold no trees: {_some(empty)}")
    if len(formats) > 1:
        remarks.append("dataset.format=NAME (format= in Python) reads one format alone")
    return "; ".join([f"read {read}", *remarks]) if remarks else None


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (", ..." if len(names) > 5 else "")
