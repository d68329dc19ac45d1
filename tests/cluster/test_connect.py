import secrets
import socket

import psutil
import pytest

from treemine import ConfigError, TreemineError
from treemine.cluster import connect

ray = pytest.importorskip("ray")


def assert_loopback_only():
    family = psutil.Process().children(recursive=True)
    sockets = [one for process in family if process.is_running() for one in sockets_of(process)]
    assert any(one.status == psutil.CONN_LISTEN for one in sockets)
    hosts = {address.ip for one in sockets for address in (one.laddr, one.raddr) if address}
    assert hosts <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}
    assert not any("dashboard.py" in " ".join(command_of(process)) for process in family)


def sockets_of(process):
    try:
        return process.net_connections()
    except psutil.NoSuchProcess:
        return []


def command_of(process):
    try:
        return process.cmdline()
    except psutil.NoSuchProcess:
        return []


def test_a_cluster_of_our_own_stays_on_this_machine(monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", secrets.token_hex(16))  # or Ray writes one to ~/.ray
    with connect(num_cpus=1):
        assert ray.get(ray.remote(lambda: 7).remote()) == 7
        assert_loopback_only()
    assert not ray.is_initialized()


def test_a_running_cluster_is_joined(ray_cluster):
    with connect(ray_cluster.address):
        assert ray.cluster_resources()["CPU"] == 2
        assert ray.get(ray.remote(lambda: 7).remote()) == 7
        assert_loopback_only()


def test_a_dead_address_is_an_error_that_names_it():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(TreemineError, match=f"cannot reach .* {address}"), connect(address):
            pass


def test_an_address_needs_a_port():
    with pytest.raises(ConfigError, match="HOST:PORT"), connect("127.0.0.1"):
        pass
