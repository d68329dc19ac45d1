"""Tells a file's format from its name and the start of its text."""

from collections.abc import Mapping
from dataclasses import replace

from treemine._core.errors import InputError
from treemine._data.folders import Guess, in_zstd, plain_name
from treemine._data.protocols import Loader
from treemine._data.source import BinaryError, Source

_FORCE = "Name it with dataset.format=NAME (format= in Python)"


def guess_format(source: Source, loaders: Mapping[str, Loader]) -> Guess:
    """What a text seems to be. Its own suffix gives a loader of last resort the first say."""
    name = plain_name(source.name)
    usual = {key: one for key, one in loaders.items() if not getattr(one, "last_resort", False)}
    claimed = name.endswith(tuple(suffix for one in usual.values() for suffix in one.suffixes))
    for key, loader in loaders.items():
        if not claimed and name.endswith(tuple(loader.suffixes)) and _accepts(loader, source):
            return Guess(source.name, key, by_suffix=True, auxiliary=True, last_resort=True)
    return replace(_best_guess(source, usual, sorted(loaders)), last_resort=in_zstd(source.name))


def _accepts(loader: Loader, source: Source) -> bool:
    try:
        return loader.recognise(source.head) > 0
    except InputError:  # it is not text, or else reading it raises that error
        return True


def _best_guess(source: Source, loaders: Mapping[str, Loader], choices: list[str]) -> Guess:
    """Content and name together beat content alone, which beats the name alone.

    An auxiliary loader takes no file that has another's suffix. Its own suffix settles the matter,
    since a script or a page can start like anything.
    """
    name = plain_name(source.name)
    fits = [key for key, loader in loaders.items() if name.endswith(tuple(loader.suffixes))]
    auxiliary = {key for key, loader in loaders.items() if getattr(loader, "auxiliary", False)}
    if fits and auxiliary.issuperset(fits):
        return Guess(source.name, fits[0], by_suffix=True, auxiliary=True)
    fits = [key for key in fits if key not in auxiliary]
    try:
        head = source.head
    except InputError as error:
        if fits:
            return Guess(source.name, fits[0], by_suffix=True)  # reading it raises that error
        return Guess(source.name, error=error, undecodable=not isinstance(error, BinaryError))
    scores = {key: loaders[key].recognise(head) for key in fits}
    if not any(scores.values()):
        others = loaders.keys() - fits - (auxiliary if fits else set())
        scores |= {key: score for key in sorted(others) if (score := loaders[key].recognise(head))}
    best = [key for key, score in scores.items() if score == max(scores.values())]
    if len(best) == 1:
        return Guess(source.name, best[0], scores[best[0]], best[0] in fits, best[0] in auxiliary)
    if best:
        cause = f"its format could be {' or '.join(best)}. {_FORCE}."
    elif head.strip():
        cause = f"its format is not recognised. {_FORCE}: {', '.join(choices)}."
    else:
        cause = "the file is empty"
    failure = InputError(f"{source.name}: {cause}")
    if best and best[0] in fits:  # its name says that it is data, so it is never just left out
        raise failure
    return Guess(source.name, error=failure)
