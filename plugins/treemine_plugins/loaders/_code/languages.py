"""The languages that are read through tree-sitter, and how a grammar is found."""

from __future__ import annotations

import re
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from treemine import ConfigError

if TYPE_CHECKING:
    import tree_sitter


@dataclass(frozen=True)
class Language:
    """A language whose grammar is in the Python package `tree-sitter-NAME`."""

    name: str
    suffixes: tuple[str, ...]
    functions: str  #: a regular expression for the types of node that are functions


_SCRIPT = r"(generator_)?function(_declaration|_expression)?|arrow_function|method_definition"
LANGUAGES = {
    language.name: language
    for language in (
        Language("javascript", (".js", ".mjs", ".cjs", ".jsx"), _SCRIPT),
        Language("typescript", (".ts", ".mts", ".cts", ".tsx"), _SCRIPT),
        Language("java", (".java",), r"(method|(compact_)?constructor)_declaration"),
        Language("go", (".go",), r"(function|method)_declaration|func_literal"),
        Language("rust", (".rs",), r"function_item"),
        Language("c", (".c", ".h"), r"function_definition"),
        Language(
            "cpp",
            (".cpp", ".cc", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".ipp", ".h"),
            r"function_definition",
        ),
        Language(
            "c_sharp",
            (".cs",),
            r"(method|(con|de)structor|(conversion_)?operator|accessor)_declaration"
            r"|local_function_statement",
        ),
    )
}
_SPELLINGS = {"c++": "cpp", "c#": "c_sharp", "csharp": "c_sharp", "golang": "go"}
_ANY_FUNCTION = r"(singleton_)?(function|method|constructor)(_definition|_declaration|_item)?"
_CPP = re.compile(rb"^[ \t]*+(?:class \w|namespace\b|template\s*<|public:)|\bstd::", re.MULTILINE)


def named(name: str) -> Language:
    """A language of the table, or any other whose grammar is installed."""
    key = _SPELLINGS.get(name.lower(), name.lower().replace("-", "_"))
    for language in LANGUAGES.values():
        if key == language.name or f".{key}" == language.suffixes[0]:
            return language
    if not key.isidentifier() or not find_spec(f"tree_sitter_{key}"):
        raise ConfigError(
            f"no grammar for the language {name!r} is installed. Choose one of "
            f"{', '.join(LANGUAGES)}, or install the package tree-sitter-{key.replace('_', '-')}"
        )
    return Language(key, _usual_suffixes(key), _ANY_FUNCTION)


def _usual_suffixes(name: str) -> tuple[str, ...]:
    """A grammar's package does not say how its files are called, but Pygments knows."""
    from pygments.lexers import get_all_lexers

    patterns = [
        glob for _, aliases, globs, _ in get_all_lexers() if name in aliases for glob in globs
    ]
    return tuple(glob[1:].lower() for glob in patterns if glob.startswith("*.")) or (f".{name}",)


def of_file(suffix: str, text: bytes) -> Language | None:
    """The language that a suffix stands for. A `.h` file is C unless it shows signs of C++."""
    if suffix == ".h" and _CPP.search(text):
        return LANGUAGES["cpp"]
    return next((one for one in LANGUAGES.values() if suffix in one.suffixes), None)


def grammar(language: Language, suffix: str) -> tree_sitter.Language:
    """A package may hold several, as TypeScript's has one for `.tsx` files."""
    import tree_sitter

    package = import_module(f"tree_sitter_{language.name}")
    for function in (f"language_{suffix[1:]}", "language", f"language_{language.name}"):
        if hasattr(package, function):
            try:
                return tree_sitter.Language(getattr(package, function)())
            except (TypeError, ValueError) as error:
                raise ConfigError(f"{package.__name__} cannot be used: {error}") from None
    raise ConfigError(f"{package.__name__} has no function `language` that gives its grammar")
