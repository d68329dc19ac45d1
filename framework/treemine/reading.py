"""What the author of a loader, dataset or transform imports, beside `treemine.plugin.hookimpl`."""

from treemine._core.domain import Domain
from treemine._core.forest import ValueType
from treemine._data.builder import Batch, Builder
from treemine._data.columns import Columns
from treemine._data.downloading import download
from treemine._data.files import Files
from treemine._data.finding import find_file
from treemine._data.frames import frame_table
from treemine._data.limits import MAX_NODES
from treemine._data.nested import Nested
from treemine._data.protocols import Dataset, Loader
from treemine._data.settings import Reading, label_names, positive
from treemine._data.shaping import as_keys
from treemine._data.source import Head, Source
from treemine._data.spans import Content, Role, Span, Word
from treemine._data.tables import Table
from treemine._data.transform import Transform
from treemine._data.unpacking import sources

__all__ = [
    "MAX_NODES",
    "Batch",
    "Builder",
    "Columns",
    "Content",
    "Dataset",
    "Domain",
    "Files",
    "Head",
    "Loader",
    "Nested",
    "Reading",
    "Role",
    "Source",
    "Span",
    "Table",
    "Transform",
    "ValueType",
    "Word",
    "as_keys",
    "download",
    "find_file",
    "frame_table",
    "label_names",
    "positive",
    "sources",
]
