"""Runs each page's `python` and `bash` blocks, in order, in an empty folder.

A `text` block right after one is what it must print, times and memory aside; a line `...` stands
for any lines. A block fenced as `python title="NAME"` is saved as that file. `py` and `sh` blocks
are not run: they need a download, a cluster or a browser. `$TREEMINE_DATA` is the real data,
and a `.gz` file that a command names is taken from there.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TOP = Path(__file__).parents[1]
PAGES = [TOP / "README.md", *sorted((TOP / "docs").glob("*.md"))]
BODY = r"((?:(?!```).*\n)*)```\n"
BLOCK = re.compile(rf'^```(python|bash)(?: title="(.+)")?\n{BODY}(?:\n```text\n{BODY})?', re.M)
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


@pytest.mark.parametrize("blocks", list(examples()))
def test_the_examples_print_what_is_shown(blocks, tmp_path, request, monkeypatch):
    for language, _, code, _ in blocks:
        if "TREEMINE_DATA" in code:
            monkeypatch.setenv("TREEMINE_DATA", str(request.getfixturevalue("shared") / "data"))
        elif language == "bash":
            for name in re.findall(r"\S+\.gz\b", code):
                shutil.copy(request.getfixturevalue("shared") / "data" / name, tmp_path)
    shutil.copy(TOP / "run.py", tmp_path)
    shutil.copytree(TOP / "docs", tmp_path / "docs")
    script = ["import subprocess", "namespace = {'__name__': '__main__'}"]
    for language, title, code, _ in blocks:
        if title:
            script.append(f"open({title!r}, 'w').write({code!r})")
        elif language == "bash":
            script.append(f"subprocess.run(['bash', '-euc', {code!r}], check=True)")
        else:
            script.append(f"exec({code!r}, namespace)")
        script.append(f"print({BETWEEN!r}, flush=True)")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(script)],
        cwd=tmp_path,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    for (_, _, code, shown), printed in zip(blocks, done.stdout.split(BETWEEN)[:-1], strict=True):
        assert not shown or agree(shown, printed), f"{code}\nprints\n\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
