"""The stated limits on input. docs/data.md lists them."""

MAX_NODES = 500_000_000
MAX_DEPTH = 1_000_000
MAX_PIECE = 64 << 20  #: characters in what must be held whole: a line, a tag, a text, a string
MAX_EXPANSION = 500  #: times its own size that a compressed file may unpack to...
FREE_EXPANSION = 64 << 20  #: ...once it has unpacked to this many bytes
