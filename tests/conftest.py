import os
import shutil
import signal
from pathlib import Path

import pytest

os.environ["TREEMINE_PLUGINS"] = ""  # plugins installed beside treemine stay out of the tests
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["DO_NOT_TRACK"] = "true"
os.environ["TREEMINE_OFFLINE"] = "1"
os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
# Tests get the real data only on request, and pytest-xdist's workers inherit what is left here.
DATA = os.environ.setdefault("TREEMINE_TEST_DATA", os.environ.get("TREEMINE_DATA", ""))
for variable in ("MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME", "TREEMINE_DATA", "RAY_ADDRESS"):
    os.environ.pop(variable, None)


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    os.environ["TREEMINE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c():
    """A shell's background job, and all that it starts, would ignore the tests' SIGINT."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def shared(checkout):
    """The folder with the real `data/`, which `TREEMINE_DATA` names, and their `expected/` rows."""
    data = Path(DATA).resolve() if DATA else checkout.parent / "shared/data"
    if not (data.parent / "expected").is_dir():
        pytest.skip("the real datasets are absent: set TREEMINE_DATA")
    return data.parent


@pytest.fixture(autouse=True)
def _real_data_only_on_request(request):
    if "shared" in request.fixturenames:
        data = request.getfixturevalue("shared") / "data"
        request.getfixturevalue("monkeypatch").setenv("TREEMINE_DATA", str(data))


@pytest.fixture
def page():
    """A page in headless Chromium that can reach nothing but this machine."""
    chromium = shutil.which("chromium")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    playwright = pytest.importorskip("playwright.sync_api")
    flags = [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=flags)
        yield browser.new_page(viewport={"width": 1400, "height": 900})
        browser.close()
