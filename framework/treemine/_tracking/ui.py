"""`treemine ui`: MLflow's own server, on this machine alone, opened on the latest runs."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import webbrowser
from contextlib import suppress

import psutil

from treemine._core.errors import ConfigError, TreemineError
from treemine._core.passwords import redacted
from treemine._render.console import say
from treemine._tracking import store
from treemine._tracking.database import sqlite_file
from treemine._tracking.view import landing_page

_HOST, _USUAL_PORT = "127.0.0.1", 5000
_QUIET = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # several processes that serve only LLM tools
    "MLFLOW_MODEL_CATALOG_URI": "",  # fetched from GitHub, for the same tools
}


def serve(port: int | None, *, browse: bool) -> None:
    """Serves until Ctrl-C."""
    uri = store.tracking_uri()
    if uri.startswith("http"):
        say(f"The runs are on the server that MLFLOW_TRACKING_URI names: {redacted(uri)}")
        return
    if (file := sqlite_file(uri)) and not file.exists():
        raise TreemineError(
            f"there are no runs yet: {file} does not exist. Run treemine first, "
            "go to the folder where you ran it, or set MLFLOW_TRACKING_URI"
        )
    chosen = _free_port(port)
    # Before the server starts: two processes that both set up an empty store would collide.
    with store.reading(uri) as client:
        page = landing_page(client)
    environment = _environment(uri)
    say("Starting MLflow's server...", stderr=True)
    with suppress(KeyboardInterrupt):
        log = _run_server(chosen, page, environment, browse)
        # Another program may have taken the port in the seconds that the server needs to start.
        while (free := _free_port(port)) != chosen and "address already in use" in log.lower():
            log = _run_server(chosen := free, page, environment, browse)
        raise TreemineError(f"MLflow's server stopped:\n{''.join(log.splitlines(True)[-5:])}")


def _environment(uri: str) -> dict[str, str]:
    environment = {**_QUIET, **os.environ, "MLFLOW_BACKEND_STORE_URI": uri}
    # The server needs no program. Finding `docker`, it would ask the engine to remove containers.
    environment["PATH"] = ""
    return environment


def _run_server(port: int, page: str, environment: dict[str, str], browse: bool) -> str:
    """What the server printed, if it ever stops by itself."""
    command = [sys.executable, "-P", "-m", "mlflow", "server", "--host", _HOST, "--port", str(port)]
    command += ["--workers", "1"]
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        server = psutil.Popen(command, env=environment, stdout=log, stderr=subprocess.STDOUT)
        try:
            while server.poll() is None and not _listens(server, port):
                time.sleep(0.1)
            if server.poll() is None:
                url = f"http://{_HOST}:{port}/{page}"
                say(f"The runs are at {url} (Ctrl-C stops the server)")
                if browse and _has_screen():
                    webbrowser.open(url)
                server.wait()
        finally:
            _stop(server)
        log.seek(0)
        return log.read()


def _free_port(wanted: int | None) -> int:
    for port in (_USUAL_PORT, 0) if wanted is None else (wanted,):
        with suppress(OSError, OverflowError), socket.create_server((_HOST, port)) as probe:
            return int(probe.getsockname()[1])
    raise ConfigError(f"port {wanted} is taken or not allowed: choose another with --port")


def _listens(server: psutil.Popen, port: int) -> bool:
    """Whether this server has opened the port. An answer there could be another program's."""
    with suppress(psutil.Error):
        return any(
            connection.status == psutil.CONN_LISTEN and connection.laddr[1:] == (port,)
            for process in [server, *server.children(recursive=True)]
            for connection in process.net_connections("tcp")
        )
    return False


def _has_screen() -> bool:
    """Without one, `webbrowser` would take over the terminal with a text browser."""
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys())


def _stop(server: psutil.Popen) -> None:
    with suppress(psutil.Error):
        family = [*server.children(recursive=True), server]
        for process in family:
            with suppress(psutil.Error):
                process.terminate()
        for process in psutil.wait_procs(family, timeout=3)[1]:
            process.kill()
