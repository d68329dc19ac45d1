"""`treemine plugins`: what can be chosen by name, and where it came from."""

import textwrap
from collections.abc import Sequence
from inspect import Parameter

from treemine._core.options import shown
from treemine._mining.plan import algorithms
from treemine._plugins.registry import HOOKS, registry, use_plugin
from treemine._render.console import say

_KEYS = {
    "loader": "dataset.format=NAME",
    "transform": "dataset.NAME=VALUE",
    "miner": "algorithm=NAME",
    "analysis": "analyses=[NAME] or command=NAME",
}


def list_plugins(files: Sequence[str]) -> None:
    for file in files:
        use_plugin(file)
    say(f"algorithms: {', '.join(sorted(algorithms()))}", "bold")
    for hook in HOOKS:
        say(f"\n{hook} ({_KEYS.get(hook, f'{hook}=NAME')})", "bold")
        for name, entry in sorted(registry().entries[hook].items()):
            say(f"  {name}  [{entry.origin}]")
            options = " ".join(map(_option, entry.options.values()))
            for line in filter(None, [entry.summary, options and f"options: {options}"]):
                say(textwrap.indent(textwrap.fill(line, 94), " " * 6), "dim")
    if registry().broken:
        say("\nfailed to load", "bold red")
        for plugin, cause in registry().broken.items():
            say(f"  {plugin}: {cause}", "red")


def _option(option: Parameter) -> str:
    if option.kind is option.VAR_KEYWORD:
        return "..."
    return (
        f"{option.name}={'(required)' if option.default is option.empty else shown(option.default)}"
    )
