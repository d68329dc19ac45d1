"""Every public name documents itself, and every example in a docstring is true.

An example sees the names of its own module, and `treemine` with its public modules.
"""

import doctest
import inspect
import re
from enum import Enum
from importlib import import_module
from pathlib import Path

import pytest

import treemine
from treemine._plugins.registry import registry

TOP = Path(__file__).parents[1]
SUBMODULES = ["analysis", "cluster", "command", "plugin", "reading", "runs", "testing"]
PUBLIC = [treemine, *(import_module(f"treemine.{name}") for name in SUBMODULES)]
#: Their fields are described once, under `mine` and in docs/results.md.
DESCRIBED_ELSEWHERE = {"Request", "Summary"}
#: Only treemine makes these, and the rows of its own analyses.
NOT_CONSTRUCTED = {"Matches", "Result"}


def public_names():
    for module in PUBLIC:
        for name in module.__all__:
            thing = getattr(module, name)
            in_python = inspect.isfunction(inspect.unwrap(thing)) or (
                inspect.isclass(thing) and inspect.getmodule(thing).__name__.startswith("treemine")
            )
            if in_python and inspect.getmodule(thing).__file__.endswith(".py"):
                yield f"{module.__name__}.{name}", thing


def methods_for_users():
    """Those that the classes of `treemine` itself add. The rest is for the authors of plugins."""
    for owner in (treemine.Forest, treemine.Matches, treemine.Pattern, treemine.Result):
        for name, method in inspect.getmembers(owner, inspect.isroutine):
            own = (getattr(method, "__module__", None) or "").startswith("treemine")
            if own and not name.startswith("_") and callable(method):
                yield f"treemine.{owner.__name__}.{name}", method


def parameters(thing):
    if inspect.isclass(thing):
        exempt = thing.__name__ in DESCRIBED_ELSEWHERE | NOT_CONSTRUCTED
        exempt |= treemine.analysis.Rows in thing.__mro__[1:]
        own = {"__init__", "__new__"} & vars(thing).keys()
        if exempt or not own or issubclass(thing, Enum) or getattr(thing, "_is_protocol", False):
            return []
    return [name for name in inspect.signature(thing).parameters if name != "self"]


def gaps(thing):
    """What its docstring lacks."""
    text = inspect.cleandoc(thing.__doc__ or "")
    sections = re.findall(r"^(?:Args|Attributes):\n((?: .*\n?)+)", text, re.MULTILINE)
    heads = re.findall(r"^    ([\w, *]+):", "".join(sections), re.MULTILINE)
    described = set(re.findall(r"\w+", " ".join(heads)))
    lacking = [name for name in parameters(thing) if name not in described]
    if not inspect.isclass(thing):
        returns = inspect.signature(thing).return_annotation not in (None, "None")
        lacking += ["Returns"] * (returns and not re.search("^(Returns|Yields):", text, re.M))
        raises = re.search(r"^\s+raise ", inspect.getsource(thing), re.M)
        lacking += ["Raises"] * bool(raises and not re.search(r"^Raises:|raises `", text, re.M))
    is_protocol = getattr(thing, "_is_protocol", False)
    return lacking + ["Example"] * (">>>" not in text and not is_protocol) + ["text"] * (not text)


def test_gaps_are_noticed():
    def halve(number, exact) -> int:
        """Halves.

        Args:
            number: Any.

        It says nothing of exact: the other parameter."""
        raise ValueError

    assert gaps(halve) == ["exact", "Returns", "Raises", "Example"]


def test_every_public_name_is_described_in_full():
    things = dict([*public_names(), *methods_for_users()])
    assert {"treemine.mine", "treemine.Result.save", "treemine.runs.atomic"} <= things.keys()
    lacking = [f"{name}: {', '.join(gaps(one))}" for name, one in things.items() if gaps(one)]
    assert not lacking, "\n".join(lacking)


def modules_with_examples():
    for package in (TOP / "framework", TOP / "plugins"):
        for file in sorted(package.rglob("*.py")):
            if ">>> " in file.read_text(encoding="utf-8"):
                name = ".".join(file.relative_to(package).with_suffix("").parts)
                marks = [pytest.mark.slow] * name.endswith((".cluster", ".main", ".plots"))
                yield pytest.param(name.removesuffix(".__init__"), marks=marks)


@pytest.fixture
def _own_plugins():
    yield
    registry.cache_clear()


@pytest.mark.usefixtures("_own_plugins")
@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_are_true(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(
        import_module(name),
        extraglobs={"treemine": treemine},
        optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE,
    )
    assert outcome.attempted
    assert not outcome.failed
