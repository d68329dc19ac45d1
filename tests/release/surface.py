"""The public surface as plain data. Run under a release, it writes its `surface.json`."""

import importlib
import inspect
import json

MODULES = ["", ".cluster", ".command", ".plugin", ".reading", ".runs", ".testing"]


def parameters(function):
    """Each as its name, its kind and its default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [
        " ".join([one.name, one.kind.name, "" if one.default is one.empty else _text(one.default)])
        for one in found
    ]


def _text(default):
    return repr(default).partition(" at 0x")[0]


def members(name, thing):
    own = getattr(thing, "__module__", "").startswith("treemine")
    yield name, parameters(thing) if own and callable(thing) else []
    for base in thing.__mro__ if own and inspect.isclass(thing) else ():
        for key in vars(base) if base.__module__.startswith("treemine") else ():
            if not key.startswith("_"):
                member = getattr(thing, key)
                yield f"{name}.{key}", parameters(member) if callable(member) else []


def surface():
    names = {}
    for module in (importlib.import_module(f"treemine{tail}") for tail in MODULES):
        for name in module.__all__:
            names.update(members(f"{module.__name__}.{name}", getattr(module, name)))
    return names


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(given)}" for name, given in surface().items())
    print("{", ",\n".join(lines), "}", sep="\n")
