"""Ray, without the requests to other hosts that it makes unasked. Needs the `cluster` extra."""

import ctypes
import logging
import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any
from unittest.mock import DEFAULT, patch
from urllib.parse import urlsplit

import psutil

from treemine._core.errors import ConfigError, TreemineError

__all__ = ["connect", "loopback_only"]

_ANSWER_SECONDS = 5
_CLIENT = "ray://"
_NO_REPORTS = {"RAY_USAGE_STATS_ENABLED": "0"}
_LOOPBACK = {
    # Despite its name this works on Linux too: a node takes 127.0.0.1 as its address, and does
    # not work one out from the route to a public DNS server.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    # On a machine with TPUs, Ray would ask Google's metadata server about them.
    "TPU_VISIBLE_CHIPS": "",
    # Ray Client's server forks for each client, and gRPC's fork handlers at times kill the child.
    "GRPC_ENABLE_FORK_SUPPORT": "0",
}
# Ray's private names follow. Before widening the range of Ray in pyproject.toml, read its source
# for every use of a metadata address.
#
# Even with the dashboard and usage reports off, a head node starts its API server, which asks three
# clouds' metadata addresses which one it is on. No setting stops that, and tasks don't need it.
_API_SERVER = "ray._private.node.Node.start_api_server"
_MANY_MACHINES = "ray._private.ray_constants.ENABLE_RAY_CLUSTER"  # read from `_LOOPBACK` on import


@contextmanager
def connect(address: str | None = None, **options: Any) -> Iterator[None]:
    """Opens a Ray session for a `with` block. One that is open already is used as it is.

    Args:
        address: `ray://HOST:PORT` works from anywhere. `HOST:PORT` and `auto` work on a node of the
            cluster. With neither this nor `RAY_ADDRESS`, a cluster is started on 127.0.0.1.
        options: They are passed to `ray.init`.

    Yields:
        Nothing. Inside the block, `treemine.mine(..., executor="ray")` uses the session.

    Raises:
        ConfigError: The address has a wrong form, or the right release of Ray is not installed.
        TreemineError: The cluster does not answer, or it cannot be used.

    Example:
        >>> with connect("no port"):
        ...     treemine.mine(treemine.load_dataset("demo"), 20, executor="ray")
        Traceback (most recent call last):
        treemine._core.errors.ConfigError: the Ray address 'no port' is not ray://HOST:PORT, ...
    """
    ray = _import_ray()
    if ray.is_initialized():
        yield
        return
    if not address or address == "auto":  # as in Ray, `auto` gives way to the variable
        address = os.environ.get("RAY_ADDRESS") or address or "local"
    options = {"logging_level": logging.ERROR, **options}
    if address == "local":
        options["include_dashboard"] = False
    here = address == "local" or (address != "auto" and _reach(address).is_loopback)
    with loopback_only() if here else _no_cloud_look_up(), ExitStack() as stack:
        stack.callback(_keeping_sigterm()(ray.shutdown))
        try:
            with _keeping_sigterm():
                ray.init(address, **options)
        except ConnectionError as error:
            raise _unreachable(address, error) from None
        except RuntimeError as error:  # such as another version of Ray or Python at the far end
            cause = " ".join(str(error).split())
            raise TreemineError(f"cannot use the Ray cluster at {address}: {cause}") from None
        yield


@contextmanager
def loopback_only() -> Iterator[None]:
    """Keeps the Ray nodes that a `with` block starts on this machine.

    Yields:
        Nothing. A node that is started inside the block listens on 127.0.0.1, has no dashboard,
        and asks no cloud provider where it is.

    Raises:
        ConfigError: The right release of Ray is not installed.

    Example:
        >>> with loopback_only():
        ...     print(os.environ["RAY_USAGE_STATS_ENABLED"])
        0
    """
    with _no_cloud_look_up(), patch.dict(os.environ, _LOOPBACK), _replaced(_MANY_MACHINES, False):
        yield


@contextmanager
def _no_cloud_look_up() -> Iterator[None]:
    with patch.dict(os.environ, _NO_REPORTS), _replaced(_API_SERVER):
        yield


@contextmanager
def _replaced(name: str, value: object = DEFAULT) -> Iterator[None]:
    """One of Ray's private names has this value inside, or by default does nothing when called."""
    ray = _import_ray()
    with ExitStack() as stack:
        try:
            stack.enter_context(patch(name, value))
        except (AttributeError, ImportError):
            raise ConfigError(
                f"Ray {ray.__version__} is not started: it has no {name}, which treemine needs to "
                "keep it from contacting other hosts. Install the Ray of treemine's `cluster` extra"
            ) from None
        yield


@contextmanager
def _keeping_sigterm() -> Iterator[None]:
    """Puts the handler of SIGTERM back, which Ray replaces as it starts and clears as it stops.

    Its C++ does so from any thread and unseen by `signal`; in the main thread its Python does too.
    """
    get = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    put = ctypes.PYFUNCTYPE(None, ctypes.c_int, ctypes.c_void_p)(("PyOS_setsig", ctypes.pythonapi))
    native, handler = get(signal.SIGTERM), signal.getsignal(signal.SIGTERM)
    missed = False
    try:
        yield
    except SystemExit as error:
        missed = error.code == signal.SIGTERM  # what Ray's handler raises
        raise
    finally:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)
        put(signal.SIGTERM, native)
        if missed:
            signal.raise_signal(signal.SIGTERM)


def _import_ray() -> Any:
    try:
        import ray
    except ImportError:
        raise ConfigError(
            "Ray is not installed: it comes with treemine's `cluster` extra"
        ) from None
    return ray


def _reach(address: str) -> IPv4Address | IPv6Address:
    """The IP address that answers. Ray itself would go on trying a useless one for minutes."""
    try:
        url = urlsplit(f"//{address.removeprefix(_CLIENT)}")
        host, port = url.hostname, url.port
    except ValueError:
        host = port = None
    if not host or not port:
        raise ConfigError(
            f"the Ray address {address!r} is not ray://HOST:PORT, HOST:PORT, 'auto' or 'local'"
        )
    try:
        with socket.create_connection((host, port), _ANSWER_SECONDS) as connection:
            peer = ip_address(connection.getpeername()[0])
    except OSError as error:
        raise _unreachable(address, error) from None
    if address.startswith(_CLIENT):
        if not find_spec("grpc"):
            raise ConfigError(f"{address} needs grpcio: it comes with treemine's `cluster` extra")
    elif not any(process.info["name"] == "raylet" for process in psutil.process_iter(["name"])):
        raise ConfigError(
            f"the Ray address {address} works only on a node of that cluster, and no node runs on "
            f"this machine. From outside, give its client port: {_CLIENT}{host}:10001"
        )
    return peer


def _unreachable(address: str, cause: Exception) -> TreemineError:
    return TreemineError(
        f"cannot reach a Ray cluster at {address}: {cause}. Check that it is running, "
        "or give no address (and unset RAY_ADDRESS) to use this machine alone"
    )
