"""For the parsers that take no stream."""

from treemine.reading import Source


def whole_text(source: Source, *, forgiving: bool = False) -> str:
    """All of a file's text, if it is within the limit on what is held whole."""
    chunks, size = [], 0
    for chunk in source.chunks(forgiving=forgiving):
        chunks.append(chunk)
        source.check_size(size := size + len(chunk), 1, "the file, which is parsed whole,")
    return "".join(chunks)
