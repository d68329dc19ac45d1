"""`dataset=file`."""

from treemine.plugin import Factories, hookimpl
from treemine.reading import Dataset, Files


@hookimpl
def treemine_dataset() -> Factories[Dataset]:
    return {"file": Files}
