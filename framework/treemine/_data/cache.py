"""Parsed forests on disk. The cache only saves time: no fault in it fails a load."""

import hashlib
import inspect
import json
import os
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from treemine._core.domain import Domain
from treemine._core.forest import Forest, SkippedFile
from treemine._core.origins import Origins, Receipt
from treemine._data.source import file_sha256

VERSION = 1  #: raise it when the stored form changes
RULES = 5  #: raise it when a change in this package gives some file another forest or warning
_BUDGET = 4 << 30


@dataclass(frozen=True)
class Parsed:
    forest: Forest
    notes: list[str]  #: the warnings given on parsing, to give again
    companions: dict[str, str | None]  #: the SHA-256s of other files that it depends on


def cache_folder() -> Path:
    """`TREEMINE_CACHE`, or the user's cache folder."""
    if folder := os.environ.get("TREEMINE_CACHE"):
        return Path(folder).expanduser()
    import platformdirs

    return platformdirs.user_cache_path("treemine")


def code_sha256(code: object) -> str | None:
    """The SHA-256 of the file that defines a plugin, so that editing it takes effect."""
    file = getattr(inspect.getmodule(code), "__file__", None)
    return file_sha256(Path(file)) if file else None


def loader_sha256(factory: object) -> str | None:
    """The SHA-256 of all the code between a file and its forest.

    That is this package's rules, the loader's own file and, where the loader is part of a package,
    the modules in and below its folder, compiled ones included.
    """
    if not (sha256 := code_sha256(factory)):
        return None
    module = inspect.getmodule(factory)
    beside = (
        _folder_sha256(Path(inspect.getfile(module)).parent)
        if module and module.__package__
        else ""
    )
    return f"{RULES} {sha256} {beside}"


@cache
def _folder_sha256(folder: Path) -> str:
    modules = sorted(path for path in folder.rglob("*") if path.suffix in (".py", ".so", ".pyd"))
    return hashlib.sha256(repr(list(map(file_sha256, modules))).encode()).hexdigest()


def entry_for(key: object) -> Path:
    sha256 = hashlib.sha256(json.dumps(key, sort_keys=True, default=repr).encode()).hexdigest()
    return cache_folder() / f"parsed-v{VERSION}" / f"{sha256}.npz"


def fetch(entry: Path) -> Parsed | None:
    """What was stored, if it is whole (the archive has checksums) and still holds."""
    try:
        with entry.open("rb") as file, np.load(file) as stored:
            about = json.loads(stored["about"].tobytes())
            if any(file_sha256(Path(path)) != was for path, was in about["companions"].items()):
                return None
            origins = None
            if about["files"]:
                runs = stored["starts"], stored["runs"]
                receipts = tuple(one and _receipt(one) for one in about.get("receipts", ()))
                origins = Origins(tuple(about["files"]), *runs, stored["line"], receipts)
            types = stored.get("value_type")
            forest = Forest(stored["parent"], stored["label"], about["names"], origins, types)
            forest.skipped = tuple(SkippedFile(*pair) for pair in about.get("skipped", ()))
    except MemoryError:
        raise
    except Exception:  # damage can surface as nearly any error
        return None
    with suppress(OSError):
        os.utime(entry)
    return Parsed(forest, about["notes"], about["companions"])


def _receipt(stored: dict[str, Any]) -> Receipt:
    documents = tuple(map(tuple, stored["documents"]))
    return replace(Receipt(**stored), domain=Domain(*stored["domain"]), documents=documents)


def store(entry: Path, parsed: Parsed) -> None:
    """Write aside and rename, so that jobs that race each leave a whole entry."""
    forest, origins = parsed.forest, parsed.forest.origins
    about = {
        "names": forest.names,
        "files": origins.files if origins else (),
        "receipts": [one and asdict(one) for one in origins.receipts] if origins else (),
        "notes": parsed.notes,
        "skipped": forest.skipped,
        "companions": parsed.companions,
    }
    arrays: dict[str, Any] = {"parent": forest.parent, "label": forest.label}
    if forest.value_type.any():
        arrays["value_type"] = forest.value_type
    if origins:
        arrays |= {"starts": origins.starts, "runs": origins.file, "line": origins.line}
    text = np.frombuffer(json.dumps(about, default=str).encode(), np.uint8)
    aside = entry.with_name(f"{uuid.uuid4().hex}.part")
    try:
        with suppress(OSError):
            entry.parent.mkdir(parents=True, exist_ok=True)
            _make_room(entry.parent)
            with aside.open("wb") as file:
                np.savez(file, about=text, **arrays)
            aside.replace(entry)
    finally:
        with suppress(OSError):
            aside.unlink()


def _make_room(folder: Path) -> None:
    """Drop the entries that were used longest ago, down to the budget."""
    with suppress(OSError):
        entries = sorted(folder.iterdir(), key=lambda entry: -entry.stat().st_mtime)
        total = 0
        for entry in entries:
            total += entry.stat().st_size
            if total > _BUDGET:
                entry.unlink()
