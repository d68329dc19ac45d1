"""Runs each page's `python` and `bash` blocks, in order, as in a bare clone.

They get the clone's `run.py` and `docs/`, an empty cache, no other data and no downloads.

A `text` block right after one is what it must print, times and memory aside; a line `...` stands
for any lines. If it is fenced as `text title="Python 3.11.7"`, it is compared on that Python alone.
A block fenced as `python title="NAME"` is saved as that file. `py` and `sh` blocks are not run:
they need a download, a cluster or a browser.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TOP = Path(__file__).parents[1]
PAGES = [TOP / "README.md", *sorted((TOP / "docs").glob("*.md"))]
BODY = r"((?:(?!```).*\n)*)```\n"
TITLE = r'(?: title="(.+)")?'
BLOCK = re.compile(rf"^```(python|bash){TITLE}\n{BODY}(?:\n```text{TITLE}\n{BODY})?", re.M)
BETWEEN = "--- the next block ---"
VARYING = [
    r"\d[\d,.]* (s|MB)\b",
    r"\d{4}-\d\d-\d\d/[\d.-]+",  # an output folder
    r"\d+\.\d+\*? +[\d,]+$",  # the last columns of a sweep's table
    r"─+|^\* timed while.*",
]


def plain(text):
    lines = (" ".join(re.sub("|".join(VARYING), "", line).split()) for line in text.splitlines())
    return [line for line in lines if line]


def agree(shown, printed):
    pattern = "".join("(.*\n)*" if s == "..." else f"{re.escape(s)}\n" for s in plain(shown))
    return bool(re.fullmatch(pattern, "".join(f"{line}\n" for line in plain(printed))))


def test_only_times_and_memory_may_differ():
    assert agree("9 closed in 0.1 s, 43 MB\n...\nend", "9 closed in 12.5 s, 1,043 MB\na\nb\nend")
    assert not agree("9 closed in 0.1 s", "8 closed in 0.1 s")
    assert not agree("a", "a\nb")


def examples():
    """A page that starts the command is slow."""
    for page in PAGES:
        if blocks := BLOCK.findall(page.read_text()):
            marks = [pytest.mark.slow] * any(block[0] == "bash" for block in blocks)
            yield pytest.param(blocks, id=page.name, marks=marks)


def outputs(blocks, folder):
    """What each block prints."""
    shutil.copy(TOP / "run.py", folder)
    shutil.copytree(TOP / "docs", folder / "docs")
    script = ["import subprocess", "namespace = {'__name__': '__main__'}"]
    for language, title, code, *_ in blocks:
        if title:
            script.append(f"open({title!r}, 'w').write({code!r})")
        elif language == "bash":
            script.append(f"subprocess.run(['bash', '-euc', {code!r}], check=True)")
        else:
            script.append(f"exec({code!r}, namespace)")
        script.append(f"print({BETWEEN!r}, flush=True)")
    bare = {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "TREEMINE_CACHE": str(folder / ".cache"),
        "TREEMINE_OFFLINE": "1",
    }
    inherited = {k: v for k, v in os.environ.items() if k not in ("TREEMINE_DATA", "COLUMNS")}
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(script)],
        cwd=folder,
        env=inherited | bare,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.split(f"{BETWEEN}\n")[:-1]


@pytest.mark.parametrize("blocks", list(examples()))
def test_the_examples_print_what_is_shown(blocks, tmp_path):
    for (_, _, code, python, shown), printed in zip(blocks, outputs(blocks, tmp_path), strict=True):
        if shown and python in ("", f"Python {platform.python_version()}"):
            assert agree(shown, printed), f"{code}\nprints\n\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
