"""Why a text is not the YAML that it seems to be. Each `text` starts on the line `first`."""

import re

from treemine import InputError
from treemine.reading import Source

_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_VAULT = re.compile(r"\s*\$ANSIBLE_VAULT;")
_SPACES = "\xa0\u2007\u202f"
# Where YAML wants a blank: in the indentation, after a dash, or after a key's colon.
_NO_BREAK = re.compile(rf"^[ -]*+(?:[\w./-]++:)?([{_SPACES}])", re.MULTILINE)
_TAB = re.compile(r"[ -]*\t\s*[^\s#]")
_PLACEHOLDER = r"(?<!\$)\{\{|\{%|<%"  # GitHub's ${{ }} is plain text to YAML
_STATEMENT = re.compile(r"^ *(?:\{\{-? *(?:if|range|with|define|include|end|/\*)|\{%|<%)", re.M)
_TEMPLATE = "this is a template (Helm, Jinja or the like), which is YAML only once it is filled in"


def check_characters(source: Source, text: str, first: int) -> None:
    """Refuse those that YAML forbids, and warn of those that only look like a blank."""
    if found := _CONTROL.search(text):
        raise source.error(_line(found, first), f"not valid YAML: it forbids {found[0]!r}")
    if any(space in text for space in _SPACES) and (found := _NO_BREAK.search(text)):
        source.warn(f"line {_line(found, first)} has {_no_break(found)}")


def explained(source: Source, text: str, first: int, line: int, cause: str) -> InputError:
    """The error for a parser's refusal, with the likely reason where there is one."""
    lines = text.split("\n", line - first + 1)[: line - first + 1]
    so_far, last = "\n".join(lines), lines[-1] if lines else ""
    if _VAULT.match(text):
        cause = "this is an encrypted Ansible vault, which is YAML only once it is decrypted"
    elif found := _STATEMENT.search(so_far):
        line, cause = _line(found, first), _TEMPLATE
    elif re.search(_PLACEHOLDER, re.sub(r"""".*?"|'.*?'""", "", last)):
        cause = _TEMPLATE
    elif _TAB.match(last):
        cause = "not valid YAML: the line is indented with a tab, and only blanks may indent"
    elif found := _NO_BREAK.search(so_far):
        cause = f"{cause}; line {_line(found, first)} has {_no_break(found)}"
    elif _STATEMENT.search(text):
        cause = f"{cause}; it seems that {_TEMPLATE}"
    return source.error(line, cause)


def only_libyaml_refuses(text: str, index: int, context: str) -> bool:
    """Whether it stopped at what YAML allows: an unusual anchor, or a tab that does not indent."""
    line = text.split("\n", index + 1)[index]
    return context.endswith(("anchor", "alias")) or ("\t" in line and not _TAB.match(line))


def _line(found: re.Match[str], first: int) -> int:
    return first + found.string.count("\n", 0, found.start())


def _no_break(found: re.Match[str]) -> str:
    return f"a no-break space (U+{ord(found[1]):04X}), which YAML takes for text and not a blank"
