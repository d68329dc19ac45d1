"""Ray, without the requests to other hosts that it makes unasked. Needs the `ray` extra."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any
from unittest.mock import patch
from urllib.parse import urlsplit

from treemine._core.errors import ConfigError, TreemineError

__all__ = ["connect", "loopback_only"]

_ANSWER_SECONDS = 5
_NO_REPORTS = {"RAY_USAGE_STATS_ENABLED": "0"}
_LOOPBACK = {
    # Despite its name this works on Linux too: a node takes 127.0.0.1 as its address, and does
    # not work one out from the route to a public DNS server.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    # On a machine with TPUs, Ray would ask Google's metadata server about them.
    "TPU_VISIBLE_CHIPS": "",
}


@contextmanager
def connect(address: str | None = None, **options: Any) -> Iterator[None]:
    """A Ray session for the length of a `with` block; one that is open already is used as it is.

    With neither `address` nor `RAY_ADDRESS`, a cluster is started on 127.0.0.1 for this block.
    `options` go to `ray.init`.
    """
    ray = _import_ray()
    if ray.is_initialized():
        yield
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    options = {"logging_level": logging.ERROR, **options}
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, _NO_REPORTS))
        if address == "local":
            options["include_dashboard"] = False
        if address == "local" or (address != "auto" and _reach(address).is_loopback):
            stack.enter_context(loopback_only())
        stack.callback(ray.shutdown)
        try:
            ray.init(address, **options)
        except ConnectionError as error:
            raise _unreachable(address, error) from None
        yield


@contextmanager
def loopback_only() -> Iterator[None]:
    """Ray nodes started inside listen on 127.0.0.1, and have no dashboard or cloud look-up."""
    _import_ray()
    with (
        patch.dict(os.environ, _NO_REPORTS | _LOOPBACK),
        patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False),  # read once, on import
        # Even with the dashboard and usage reports off, the API server starts, and asks three
        # clouds' metadata addresses which one it is on. No setting stops that; tasks don't need it.
        patch("ray._private.node.Node.start_api_server"),
    ):
        yield


def _import_ray() -> Any:
    try:
        import ray
    except ImportError:
        raise ConfigError("Ray is not installed: it comes with treemine's `ray` extra") from None
    return ray


def _reach(address: str) -> IPv4Address | IPv6Address:
    """The IP address that answers. Ray itself would go on trying a dead one for minutes."""
    try:
        url = urlsplit(address if "://" in address else f"//{address}")
        host, port = url.hostname, url.port
    except ValueError:
        host = port = None
    if not host or not port:
        raise ConfigError(f"the Ray address {address!r} is not HOST:PORT, 'auto' or 'local'")
    try:
        with socket.create_connection((host, port), _ANSWER_SECONDS) as connection:
            return ip_address(connection.getpeername()[0])
    except OSError as error:
        raise _unreachable(address, error) from None


def _unreachable(address: str, cause: Exception) -> TreemineError:
    return TreemineError(
        f"cannot reach a Ray cluster at {address}: {cause}. Check that it is running, "
        "or give no address (and unset RAY_ADDRESS) to use this machine alone"
    )
