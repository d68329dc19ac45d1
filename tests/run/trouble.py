"""Plugins that misbehave, for `plugins=[trouble.py]`."""

import ctypes
import os
import signal
import sys
import time
from pathlib import Path

import treemine
from treemine.plugin import Miner, hookimpl


def get_stuck():
    """For ever, in compiled code that holds the GIL and hears no Ctrl-C."""
    Path("stuck").write_text(str(os.getpid()))
    while True:
        ctypes.PyDLL(None).sleep(60)


class Odd(Miner):
    """Claims one pattern, after doing what `does` says."""

    def __init__(self, does="nothing", support=200):
        self.does, self.support = does, support

    def mine(self):
        self.job.monitor.count("computed", 7)
        getattr(self, self.does)()
        return [treemine.Found(self.support, 2, True, "order(customer)")]

    def nothing(self):
        assert not {"hydra", "mlflow", "omegaconf", "matplotlib"} & sys.modules.keys()

    def loop(self):
        Path("stuck").write_text(str(os.getpid()))
        while True:
            self.job.monitor.check()
            time.sleep(0.01)

    def freeze(self):
        time.sleep(0.5)  # so that its counter has been reported
        get_stuck()

    def eat(self):
        self.food = b"x" * 300 * 2**20

    def crash(self):
        os.kill(os.getpid(), signal.SIGKILL)

    def stumble(self):
        raise KeyError("[bold]oops")

    def slow_down(self):
        with Path("passes").open("a") as passes:
            time.sleep([0.6, 0.3, 0.0][passes.tell()])
            passes.write(".")


class Endless:
    """Data that never finishes loading."""

    def __init__(self, megabytes=0):
        self.megabytes = megabytes

    def load(self, reading):
        self.food = b"x" * self.megabytes * 2**20
        get_stuck()


class Tiny:
    def __init__(self, trees=2):
        self.trees = trees

    def load(self, reading):
        return treemine.Forest.parse(["'[red]'('\\u001b[2J')"] * self.trees)


@hookimpl
def treemine_miner():
    return {"odd": Odd}


@hookimpl
def treemine_dataset():
    return {"endless": Endless, "tiny": Tiny}
