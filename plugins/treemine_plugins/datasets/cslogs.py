"""CSlogs, by M. J. Zaki: a month of visits to the web site of RPI's computer science department."""

import gzip
import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urljoin

from treemine import Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Dataset, Files, Reading, download, find_file, sources

COUNTS = (59_691, 772_188, 13_355)  #: trees, nodes and labels, by which the data is known
_NAME = "cslogs.asc"
_ADVICE = (
    f"It is published at https://doi.org/10.5281/zenodo.3785364; save it as {_NAME}.\n"
    "For generated data of a similar shape, run: treemine dataset=synthetic_visits"
)


class _Listed(NamedTuple):
    """A file of a Zenodo record."""

    name: str
    url: str
    size: int | None
    checksum: str | None


class Cslogs:
    """The real CSlogs: 59,691 visits to a web site. Downloaded if absent."""

    def __init__(self, url: str = "https://zenodo.org/api/records/3785364") -> None:
        """`url` is the listing of the Zenodo record."""
        self._url = str(url)

    def load(self, reading: Reading) -> Forest:
        return _verified(find_file(_NAME, _ADVICE, self._obtain), reading)

    def _obtain(self, scratch: Path) -> Path:
        """The first text in the record, in an archive or not, that has the right counts.

        A failed download ends the search: the server would take no better to the next request.
        """
        candidate = scratch / f"{_NAME}.gz"
        for file in self._listed(scratch):
            saved = download(file.url, scratch / "CSlogs", size=file.size, checksum=file.checksum)
            with suppress(InputError):  # a damaged archive
                for source in sources(saved):
                    with suppress(InputError):  # other data
                        with gzip.open(candidate, "wt", 1, encoding="utf-8") as text:
                            text.writelines(source.chunks())
                        _verified(candidate, Reading())
                        return candidate
        raise InputError(f"no file at {self._url} has {_described(COUNTS)}.")

    def _listed(self, scratch: Path) -> list[_Listed]:
        """The record's files: those named like the data first, and small before large."""
        listing = download(self._url, scratch / "listing").read_bytes()
        try:
            record = json.loads(listing)
            files = record.get("files", record)
            files = files["entries"] if isinstance(files, dict) else files
            listed = map(self._entry, files.values() if isinstance(files, dict) else files)
            return sorted(listed, key=lambda one: ("cslog" not in one.name.lower(), one.size or 0))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InputError(f"{self._url} is not the listing of a Zenodo record.") from None

    def _entry(self, file: dict[str, Any]) -> _Listed:
        """Zenodo's interfaces name these fields in several ways."""
        links, checksum = file["links"], file.get("checksum")
        return _Listed(
            file.get("key") or file["filename"],
            urljoin(self._url, links.get("content") or links.get("download") or links["self"]),
            int(file.get("size") or file.get("filesize") or 0) or None,
            f"md5:{checksum}" if checksum and ":" not in checksum else checksum,
        )


def _verified(path: Path, reading: Reading) -> Forest:
    forest = Files(path, "zaki").load(reading)
    if (counts := (len(forest.roots), len(forest), len(forest.names))) != COUNTS:
        raise InputError(
            f"{path} is not CSlogs: it has {_described(counts)}, and CSlogs has "
            f"{_described(COUNTS)}. Remove it, or read it with dataset=file."
        )
    return forest


def _described(counts: tuple[int, int, int]) -> str:
    return "{:,} trees, {:,} nodes and {:,} labels".format(*counts)


@hookimpl
def treemine_dataset() -> Factories[Dataset]:
    return {"cslogs": Cslogs}
