"""Keeping the passwords in addresses out of messages, summaries and logged runs."""

import re

_HIDDEN = "***"
_ADDRESS = re.compile(r"[A-Za-z][\w+]{0,40}://\S+")


def redacted(uri: str) -> str:
    """`uri` without its user name and password, and with the values of its query hidden.

    Drivers take a secret under many names (`password`, `token`, `odbc_connect`), so no value of
    the query is shown.
    """
    scheme, slashes, rest = uri.partition("://")
    if not slashes or not {"@", "?"} & set(rest):
        return uri
    from sqlalchemy import make_url
    from sqlalchemy.exc import ArgumentError

    try:
        url = make_url(uri)
    except (ArgumentError, ValueError):
        return f"{scheme}://{_HIDDEN}"
    if url.username is not None:
        # A password with a bare `@` spills into what the parser takes for the host or the query.
        if "@" in f"{url.host}{url.database}{url.query}":
            return f"{scheme}://{_HIDDEN}"
        rest = rest.partition("@")[2]
    query = "&".join(f"{key}={_HIDDEN}" for key in url.query)
    return f"{scheme}://{rest.partition('?')[0]}{'?' if query else ''}{query}"


def without_passwords(text: str) -> str:
    """`text` with each address in it redacted."""
    return _ADDRESS.sub(lambda address: redacted(address[0]), text)
