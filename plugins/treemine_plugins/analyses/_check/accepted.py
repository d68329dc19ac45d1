"""The file of findings that the user has accepted: docs/check.md, "Accepting findings"."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from treemine import Forest, InputError
from treemine.analysis import write_text

FORMAT_VERSION = 1


class Entry(NamedTuple):
    """What tells a finding from others. It has no line, since lines move."""

    file: str  #: from the folder of the accepted file
    cause: str
    path: str
    field: str
    content: str  #: a hash of the node and all below it


class Accepted:
    """One such file, which need not exist until it is read."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path).expanduser()

    def relative(self, file: str | None) -> str:
        return Path(os.path.relpath(file, self._path.parent)).as_posix() if file else ""

    def left_out_of(self, forest: Forest) -> Forest:
        """The forest without this file, which often lies in the folder that is checked."""
        if not (origins := forest.origins):
            return forest
        own = [
            at for at, file in enumerate(origins.files) if self.relative(file) == self._path.name
        ]
        is_data = ~np.isin(origins.files_of(np.arange(len(forest), dtype=np.int32)), own)
        return forest.derive(np.flatnonzero(is_data)) if own and is_data.any() else forest

    def covers(self, findings: Sequence[Entry]) -> list[bool]:
        """Whether each finding is accepted. An entry stands for one finding only.

        An entry is first matched by its content, which tells the records of one file apart. If that
        has been edited since, the entry goes to any like finding in its file.
        """
        exact, covered = Counter(self._read()), []
        for finding in findings:
            covered.append(exact[finding] > 0)
            exact[finding] -= covered[-1]
        edited = Counter(entry[:-1] for entry in exact.elements())
        for at, finding in enumerate(findings):
            if not covered[at] and edited[finding[:-1]]:
                edited[finding[:-1]] -= 1
                covered[at] = True
        return covered

    def add(self, findings: Sequence[Entry], checked: Sequence[str]) -> None:
        """Accepts these findings, in place of the earlier entries for the `checked` files."""
        files = {self.relative(file) for file in checked} or {""}
        earlier = self._read() if self._path.exists() else []
        entries = sorted([*(entry for entry in earlier if entry.file not in files), *findings])
        content = {"format_version": FORMAT_VERSION, "accepted": [one._asdict() for one in entries]}
        write_text(self._path, [json.dumps(content, indent=2, ensure_ascii=False), "\n"])

    def _read(self) -> list[Entry]:
        try:
            content = json.loads(self._path.read_bytes())
            if content["format_version"] <= FORMAT_VERSION:
                entries = content["accepted"]
                return [Entry(*(str(one[key]) for key in Entry._fields)) for one in entries]
            cause = "it was written by a newer treemine, so upgrade this one"
        except FileNotFoundError:
            cause = "there is no such file. Add accept=true to write it"
        except OSError as error:
            cause = str(error.strerror)
        except json.JSONDecodeError as error:
            cause = f"line {error.lineno} is not valid JSON ({error.msg})"
        except (KeyError, TypeError, ValueError):
            cause = "it is not a file that accept=true has written"
        raise InputError(f"cannot read the accepted findings in {self._path}: {cause}")


def content_hash(forest: Forest, node: int) -> str:
    labels = forest.label[node : forest.end[node]].tolist()
    return hashlib.sha256(ascii([forest.names[label] for label in labels]).encode()).hexdigest()[
        :12
    ]
