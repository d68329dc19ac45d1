"""Which names are spelt nearly the same."""

import re
from collections.abc import Iterator, Sequence

SHORT = 3  #: letters; names up to this length are often one slip apart by chance
_MOST_KNOWN = 1000  # the names that another is compared with, which keeps the work linear
_LONG = 8  # letters, from which on a name may have two slips


def near_spellings(names: Sequence[str], known: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each name with the known ones that it may be a slip for. Give the commonest first.

    A slip adds, drops or changes a letter, or swaps two. Case, `-` and `_` cost nothing. Names
    that differ only in their digits, as `h1` and `h2` do, are different on purpose.
    """
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    plain = [_plain(name) for name in known[:_MOST_KNOWN]]
    for name in names:
        for spelt, slips, at in extract(_plain(name), plain, scorer=OSA.distance, score_cutoff=2):
            is_near = slips <= 1 + (min(len(spelt), len(name)) >= _LONG)
            is_near &= slips < len(spelt)  # or else any letter would be a slip for any other
            if is_near and _without_digits(name) != _without_digits(known[at]):
                yield name, known[at]


def _plain(name: str) -> str:
    return name.casefold().replace("-", "").replace("_", "")


def _without_digits(name: str) -> str:
    return re.sub(r"[\d.]+", "", name)
