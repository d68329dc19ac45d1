"""`treemine count` and `treemine locate`: any pattern, in any dataset."""

from collections.abc import Sequence

from treemine._answers.trace import count, locate
from treemine._core.errors import ConfigError
from treemine._core.pattern import Pattern
from treemine._data.datasets import load_dataset
from treemine._run.app import open_app
from treemine._run.terminal import safe, say


def look_up(command: str, text: str, overrides: Sequence[str]) -> None:
    """Prints the answer alone to stdout, for a script to read; remarks go to stderr."""
    pattern = Pattern.parse(text)
    takes = ["dataset", "plugins", *(["support"] if command == "count" else [])]
    with open_app(overrides) as app:
        for key in app.choices:
            if key.partition(".")[0] not in takes:
                raise ConfigError(f"{command} has no use for {key}: it takes {', '.join(takes)}")
        job = app.job()
    forest = load_dataset(job.dataset, **job.dataset_options)
    for label in sorted(set(pattern.labels) - forest.ids.keys()):
        say(f"the label {label!r} does not occur in {job.data_name}", "yellow", stderr=True)
    if command == "count":
        print(count(forest, pattern, support=job.request["support"]))
        return
    matches = locate(forest, pattern)
    for place in matches:
        print(safe(place))
    say(f"support of {pattern}: {len(matches):,}", stderr=True)
