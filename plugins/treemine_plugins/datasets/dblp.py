"""The computer science bibliography of dblp.org."""

from pathlib import Path

from treemine import Forest, InputError
from treemine.plugin import Factories, hookimpl
from treemine.reading import Dataset, Files, Reading, download, find_file, sources

_STAND_IN = "For generated data of a similar shape, ask for dataset=synthetic_bibliography."


class Dblp:
    """A whole dump of DBLP: one wide, shallow document. Downloaded if absent (about 1 GB)."""

    def __init__(self, url: str = "https://dblp.org/xml/dblp.xml.gz") -> None:
        self._url = str(url)

    def load(self, reading: Reading) -> Forest:
        advice = f"Dumps are published at https://dblp.org/xml/.\n{_STAND_IN}"
        return Files(find_file("dblp.xml", advice, self._obtain), "xml").load(reading)

    def _obtain(self, scratch: Path) -> Path:
        dump = download(self._url, scratch / "dblp.xml.gz")
        if not any("<dblp" in source.head for source in sources(dump)):
            raise InputError(f"{self._url} is not a dump of DBLP.")
        return dump


class DblpSlice:
    """4,519 real records of DBLP."""

    def load(self, reading: Reading) -> Forest:
        advice = f"The slice has no public address; dataset=dblp is the whole dump.\n{_STAND_IN}"
        return Files(find_file("dblp-slice.xml", advice), "xml").load(reading)


@hookimpl
def treemine_dataset() -> Factories[Dataset]:
    return {"dblp": Dblp, "dblp_slice": DblpSlice}
