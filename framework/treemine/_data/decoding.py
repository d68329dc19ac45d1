"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs
import io
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from treemine._core.errors import ConfigError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# With no mark, the zero bytes of a first character from ASCII give a wide encoding away.
_ZEROS = (
    (rb"[^\0]\0\0\0[^\0]", "utf-32-le"),
    (rb"\0\0\0[^\0]\0", "utf-32-be"),
    (rb"[^\0]\0[^\0]", "utf-16-le"),
    (rb"\0[^\0].[^\0]", "utf-16-be"),
)
_XML = re.compile(rb"""(?:\s|<!--.*?-->)*+<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""", re.S)
_HTML = re.compile(rb"""\s*<(?:.*?<)??meta\s[^>]*?charset\s*=\s*["']?([\w.:-]+)""", re.S | re.I)
_PYTHON = re.compile(rb"(?:[ \t\f]*(?:#.*|\r)?\n)??[ \t\f]*#.*?coding[:=][ \t]*([\w.-]+)")
# How IANA, Java and browsers spell what Python knows by another name.
_SPELLINGS = (
    (r"^x-", ""),
    (r"^(cs)?windows-?31j$|^ms-?kanji$", "cp932"),
    (r"^(windows|win|dos|ibm|ms|cp)[-_]?0*(\d+)$", r"cp\2"),
    (r"^(iso-8859-[68])-[ei]$", r"\1"),
    (r"^mac-?ce$", "mac-latin2"),
    (r"^mac-?(\w+)$", r"mac-\1"),
    (r"^latin-?9$", "iso8859-15"),
    (r"^(iso-10646-)?ucs-2$", "utf-16"),
    (r"^gb_2312(-80)?$", "gb2312"),
    (r"^ks_c_5601-1989$|^ksc_5601$", "cp949"),
    (r"^cs(?=big5|euckr|gb2312|gbk|gb18030)|^cn-", ""),
)
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gbk", "euc_kr": "cp949", "big5": "cp950"}
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_FREE_STRAYS = 16  # bad bytes in a block that do not put a known encoding in doubt
_ADVICE = "name the file's encoding (dataset.encoding=NAME; encoding= in Python)"


class DecodingError(Exception):
    """Text that cannot be decoded, `lines` whole lines into the block."""

    def __init__(self, cause: str, lines: int = 0) -> None:
        super().__init__(cause)
        self.lines = lines


class Chunk(NamedTuple):
    """A block, decoded."""

    text: str
    lines: int  #: the line ends in it
    utf8: bytes | None  #: the text in UTF-8, where the file already had it so


def codec(encoding: str) -> str:
    """The standard name of a text encoding."""
    if not (name := _known(str(encoding))):
        raise ConfigError(f"unknown encoding {encoding!r}; try utf-8, latin-1 or cp1251")
    return name


def _known(encoding: str) -> str | None:
    respelt = encoding.lower()
    for pattern, replacement in _SPELLINGS:
        respelt = re.sub(pattern, replacement, respelt)
    for name in (encoding, respelt):
        with suppress(LookupError, ValueError):
            "a".encode(name)
            return codecs.lookup(name).name
    return None


class Decoder:
    """Decodes one file, block by block.

    A byte-order mark decides, then the user. Otherwise the choice waits for the first block that
    is not ASCII: UTF-8 if it is valid as such, else what the file declares, else Western European.

    A `forgiving` one replaces stray bytes. It still refuses a text that is in another encoding.
    """

    def __init__(
        self, head: bytes, encoding: str | None, warn: Callable[[str], None], forgiving: bool
    ) -> None:
        self._warn, self._forgiving = warn, forgiving
        self._newlines = io.IncrementalNewlineDecoder(None, translate=True)
        self._after_return = False  # so `_newlines` waits to see whether a line feed follows
        self._decoder: codecs.IncrementalDecoder | None = None
        self._name = "utf-8"
        self._declared = _declared(head)
        marked = [name for mark, name in _MARKS if head.startswith(mark)]
        wide = [name for zeros, name in _ZEROS if re.match(zeros, head, re.DOTALL)]
        escaping = self._declared if (self._declared or "").startswith("iso2022") else None
        if known := next(filter(None, [*marked, encoding, *wide, escaping]), None):
            self._use(known)
        self._free_strays = _FREE_STRAYS if known or _HTML.match(head, 0, 4096) else 0

    @property
    def wide(self) -> bool:
        """Whether zero bytes are normal in the encoding."""
        return self._name.startswith(("utf-16", "utf-32"))

    def decode(self, block: bytes) -> Chunk:
        """The block's text, with `\\n` for every line end. An empty block is the last."""
        if self._decoder is None and not block.isascii():
            self._use(self._choose(block))
        before = self._held()
        if self._forgiving and (mended := self._mended(block)) is not None:
            return Chunk(mended, mended.count("\n"), None)
        try:
            text = self._decoder.decode(block, not block) if self._decoder else block.decode()
        except UnicodeDecodeError as error:
            good = error.object[: error.start].decode(self._name, "replace")
            cause = f"byte 0x{error.object[error.start]:02x} is not valid {self._name}; {_ADVICE}"
            raise DecodingError(cause, good.count("\n")) from None
        except UnicodeError as error:
            raise DecodingError(f"{error}; {_ADVICE}") from None
        plain = self._name == "utf-8" and b"\r" not in block and not self._after_return
        if text:
            self._after_return = text.endswith("\r")
        if plain and b"\0" not in block:  # the usual case, in which bytes are far quicker to scan
            lines = int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
            return Chunk(text, lines, (before + block).removesuffix(self._held()))
        if (zero := text.find("\0")) >= 0:
            raise DecodingError("a zero byte: this is not text", text.count("\n", 0, zero))
        text = self._newlines.decode(text, not block)
        return Chunk(text, text.count("\n"), None)

    def _mended(self, block: bytes) -> str | None:
        """The block's text with its stray bytes replaced; None if it has none, or too many."""
        trial = codecs.getincrementaldecoder(self._name)("replace")
        if self._decoder:
            trial.setstate(self._decoder.getstate())
        text = trial.decode(block, not block)
        zeros = text.count("\0")  # the parser of a page knows what to do with them
        if not (zeros or self._fails(block)) or zeros > _FREE_STRAYS:
            return None
        if text.count("\ufffd") > max(self._free_strays, _beyond_ascii(text) // 2):
            return None
        if self._decoder:
            self._decoder.setstate(trial.getstate())
        self._warn(
            f"has stray bytes that are not {self._name} text; they are read as a browser does"
        )
        self._after_return = text.endswith("\r")
        return self._newlines.decode(text, not block)

    def _fails(self, block: bytes) -> bool:
        if self._decoder is None:
            return False
        state = self._decoder.getstate()
        try:
            self._decoder.decode(block, not block)
        except UnicodeError:
            return True
        finally:
            self._decoder.setstate(state)
        return False

    def _held(self) -> bytes:
        """The start of a character that the end of the last block cut."""
        return self._decoder.getstate()[0] if self._decoder else b""

    def _use(self, name: str) -> None:
        errors = "treemine.superset" if name in _SUPERSETS else "strict"
        self._name, self._decoder = name, codecs.getincrementaldecoder(name)(errors)

    def _choose(self, block: bytes) -> str:
        try:
            text = codecs.getincrementaldecoder("utf-8")().decode(block)
        except UnicodeDecodeError:
            text = ""
        if not text.isascii():
            if self._declared:
                self._warn(f"declares {self._declared} but is UTF-8, and is read as that")
            self._free_strays = _FREE_STRAYS
            return "utf-8"
        if self._declared:
            return self._declared
        if text and not block.endswith(b"\n"):  # one character, cut by the end of the block
            return "utf-8"
        if self._forgiving:
            text = block.decode(errors="replace")
            if text.count("\ufffd") <= _beyond_ascii(text) // 2:
                return "utf-8"
        if _NOT_WESTERN.search(block) or _UTF8_LETTER.search(block):
            return "utf-8"  # which fails at the first bad byte, and asks for the encoding
        self._warn(f"is not UTF-8, and is read as Latin-1 (Windows-1252); if it is not, {_ADVICE}")
        return "cp1252"


def _beyond_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _declared(head: bytes) -> str | None:
    """The legacy encoding that the file itself names."""
    for declaration in (_XML, _HTML, _PYTHON):
        if (found := declaration.match(head, 0, 4096)) and (name := _known(found[1].decode())):
            if declaration is _HTML and name in ("iso8859-1", "ascii"):
                return "cp1252"  # as browsers read it
            return None if name.startswith(("utf", "ascii")) else name
    return None


def _by_superset(error: UnicodeError) -> tuple[str, int]:
    """Decodes a character that only the vendor's extension of an encoding has, such as ①."""
    if isinstance(error, UnicodeDecodeError) and (superset := _SUPERSETS.get(error.encoding)):
        with suppress(UnicodeDecodeError):
            text = error.object[error.start : error.start + 2].decode(superset)
            if len(text) == 1:
                return text, error.start + 2
    raise error


codecs.register_error("treemine.superset", _by_superset)
