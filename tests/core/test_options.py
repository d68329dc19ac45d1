"""An option is declared once. Whatever else names it is held to that declaration."""

import inspect
import re

import treemine
from treemine import command
from treemine._config.keys import declared
from treemine._core.options import shown
from treemine._core.request import OPTIONS


def test_mine_shows_each_option_with_its_type_and_default():
    keywords = dict(inspect.signature(treemine.mine).parameters)
    for option in OPTIONS:
        keyword = keywords.pop(option.name)
        assert (keyword.annotation, keyword.default) == (option.type, option.default)
    assert keywords.keys() == {"forest", "progress"}


def test_the_help_has_each_key(capsys):
    command.run(["--help"])
    text = capsys.readouterr().out
    assert [key for key in declared() if not re.search(rf"^  {key}[=.]", text, re.MULTILINE)] == []


def test_the_manual_has_each_key_with_its_default(checkout):
    lines = (checkout / "docs/config.md").read_text().splitlines()
    rows = [line.split(" | ") for line in lines if line.startswith("| `")]
    for key, option in declared().items():
        (default,) = [row[1] for row in rows if re.search(rf"`{key}(\.PART\.KEY)?`", row[0])]
        if option.default not in (None, {}):
            assert f"`{shown(option.default)}`" in default, key
