"""What every analysis must do, whatever it is about."""

import json
import tempfile
from pathlib import Path
from random import Random
from typing import Any

from treemine._analysis.analysis import create
from treemine._api.analyses import Rows, analyse
from treemine._api.matches import count
from treemine._api.mine import mine
from treemine._core.errors import InputError
from treemine._core.forest import Forest
from treemine._core.kind import Kind
from treemine._core.request import SUPPORTS
from treemine._results.folder import REPORT
from treemine.testing._forests import random_forest, texts

_MARKUP = "<img src=x>"  # every label ends in it


def check_analysis(name: str, *, cases: int = 20, seed: int = 0, **options: Any) -> None:
    """Runs an analysis on seeded random forests, and checks what the framework relies on.

    It must give the same rows each time, as `Rows` that print and save, with valid JSON, and with
    no label read as markup. A row that has a `pattern` and a `support` must agree with `count`.
    It may refuse some forests with an `InputError`, but not all of them.

    Args:
        name: The analysis.
        cases: How many forests to try.
        seed: Chooses them.
        options: The analysis's own options.

    Raises:
        AssertionError: It names the fault and the forest.

    Example:
        >>> check_analysis("digest", cases=2, rows=3)
    """
    needs_result, refusals = create(name, options).needs_result, []
    for number in range(cases):
        rng = Random(f"{seed}/{number}")
        trees = texts(random_forest(rng, 7)) * rng.randint(2, 12) + texts(random_forest(rng, 7))
        plain = Forest.parse(trees)
        forest = Forest(plain.parent, plain.label, [label + _MARKUP for label in plain.names])
        data = mine(forest, 2, **rng.choice(list(Kind)).keywords) if needs_result else forest
        try:
            fault = _fault(analyse(name, data, **options), analyse(name, data, **options), forest)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        if fault:
            raise AssertionError(f"The analysis {name!r} {fault}, on {texts(forest)}")
    if refusals and len(refusals) == cases:
        raise AssertionError(f"The analysis {name!r} refused every forest: {refusals[0]}")


def _fault(rows: object, again: Any, forest: Forest) -> str | None:
    if not isinstance(rows, Rows):
        return f"gives a {type(rows).__name__} in place of Rows"
    try:
        written = json.dumps(rows.to_json(), allow_nan=False)
    except (TypeError, ValueError) as error:
        return f"gives what JSON cannot hold ({error})"
    if written != json.dumps(again.to_json()) or rows.text(80) != again.text(80):
        return "gives other rows when it is run again"
    for row in rows:
        if hasattr(row, "pattern") and hasattr(row, "support"):
            right = [count(forest, row.pattern, support=measure) for measure in SUPPORTS]
            if row.support not in right:
                return f"gives {row.pattern} a support of {row.support}, where it has {right[0]}"
    with tempfile.TemporaryDirectory() as folder:
        rows.save(folder)
        if _MARKUP in Path(folder, REPORT).read_text(encoding="utf-8"):
            return "puts a label on the page without escaping it"
    return None
