"""`executor=ray` on a real cluster of two workers, on 127.0.0.1."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import pytest

import treemine
from treemine.cluster import connect
from treemine_plugins.miners import direct

ray = pytest.importorskip("ray")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def forest():
    return treemine.load_dataset("synthetic_auctions", factor=0.01)


def doomed_worker(folder):
    """A local class, so that Ray sends it whole: its processes cannot import the tests."""

    class Doomed(direct.DirectWorker):
        """Notes each batch's process. From the third on, one kills itself with rows in hand."""

        def run(self, tasks):
            left = self.round(tasks, most_rows=3)
            rows = self.pool.rows(treemine.Found)
            with (folder / "batches").open("a") as log:
                log.write(f"{os.getpid()}\n")
            if rows and len((folder / "batches").read_text().split()) >= 3:
                with suppress(FileExistsError):
                    (folder / "killed").touch(exist_ok=False)
                    os.kill(os.getpid(), signal.SIGKILL)
            return rows, left

    return Doomed


def test_a_worker_killed_in_mid_run_loses_and_doubles_nothing(
    ray_cluster, forest, tmp_path, monkeypatch
):
    options = {"direct": {"task_size": 2000}}
    local = treemine.mine(forest, 100, options=options)
    monkeypatch.setattr(direct, "DirectWorker", doomed_worker(tmp_path))
    with connect(ray_cluster.address):
        spread = treemine.mine(forest, 100, executor="ray", options=options, seconds=120)
    assert (tmp_path / "killed").exists()
    assert len(set((tmp_path / "batches").read_text().split())) >= 2
    assert len(local) > 50
    assert list(spread) == list(local)
    assert spread.counters == local.counters


@pytest.mark.parametrize(
    "asked",
    [
        {"minsup": 200, "report": "frequent"},
        {"top_k": 20, "forbid": ["text"]},
        {"minsup": "auto", "budget_rows": 20, "budget_seconds": 120},
    ],
)
def test_other_questions(ray_cluster, forest, asked, sigterms):
    options = {"ray": {"address": ray_cluster.address}}
    spread = treemine.mine(forest, executor="ray", options=options, **asked)
    assert list(spread) == list(treemine.mine(forest, **asked)) != []
    signal.raise_signal(signal.SIGTERM)  # Ray came and went in another thread
    assert sigterms == [signal.SIGTERM]


def run(checkout, folder, *keys):
    command = [sys.executable, checkout / "run.py", "tracking=none", f"hydra.run.dir={folder}"]
    return subprocess.run([*command, *keys], capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("way", ["address", "client_address"])
def test_the_file_is_the_local_one_byte_for_byte(ray_cluster, checkout, tmp_path, way):
    spread = ["executor=ray", f"options.ray.address={getattr(ray_cluster, way)}"]
    for name, keys in (("local", []), ("ray", spread)):
        done = run(checkout, tmp_path / name, "minsup=5", *keys)
        assert done.returncode == 0, done.stderr
    local, spread = ((tmp_path / name / "patterns.tsv").read_bytes() for name in ("local", "ray"))
    assert spread == local
    assert local.count(b"\n") > 20


def test_a_cluster_that_cannot_be_reached(checkout, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        done = run(checkout, tmp_path, "executor=ray", f"options.ray.address={address}")
    assert done.returncode == 1
    assert f"cannot reach a Ray cluster at {address}" in " ".join(done.stderr.split())
    assert "Traceback" not in done.stderr
    assert json.loads((tmp_path / "summary.json").read_text())["status"] == "failed"
    assert not (tmp_path / "patterns.tsv").exists()
