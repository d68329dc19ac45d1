"""Finding and downloading named datasets, against a server on this machine."""

import gzip
import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from treemine import InputError, load_dataset
from treemine._data import finding
from treemine_plugins.datasets import cslogs

LOGS, OTHER = b"0 0 3 1 2 -1\n1 1 3 1 3 -1\n", b"0 0 3 1 2 -1\n"


@pytest.fixture(autouse=True)
def _fresh_machine(tmp_path, monkeypatch):
    """No checkout and no real data in reach, and two trees standing in for CSlogs."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(finding, "CONF", tmp_path / "site-packages/treemine/conf")
    monkeypatch.setattr(cslogs, "COUNTS", (2, 4, 3))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if (content := self.server.files.get(self.path)) is None:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", len(content) + (self.path in self.server.cut))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("TREEMINE_OFFLINE")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.cut = {}, [], set()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def publish(server, files):
    """Serve a record, and give the address of its listing."""
    listed = [
        {"key": name, "size": len(content), "links": {"self": f"{server.url}/{name}"}}
        for name, content in files.items()
    ]
    server.files |= {f"/{name}": content for name, content in files.items()}
    server.files["/record"] = json.dumps({"files": listed}).encode()
    return f"{server.url}/record"


def kept(tmp_path):
    return [path.name for path in (tmp_path / ".cache/data").iterdir() if path.suffix != ".lock"]


@pytest.mark.parametrize("kind", ["plain", "bare", "zip", "tar"])
def test_cslogs_is_found_by_its_counts_and_kept(server, texts, kind, archive, capsys, tmp_path):
    single = {"plain": LOGS, "bare": gzip.compress(b"1 2 -1 -1\n1 3 -1 -1\n")}
    members = {"a.pdf": b"%PDF\0\xff", "b.asc": OTHER, "c/logs": LOGS}
    content = single.get(kind) or archive(kind, members)
    url = publish(server, {"data": content, "README": b"Logs.", "cslogs-week.asc": OTHER})
    assert texts(load_dataset("cslogs", url=url)) == ["1(2)", "1(3)"]
    shown = capsys.readouterr()
    assert "Downloading" in shown.err
    assert not shown.out
    server.asked.clear()
    assert texts(load_dataset("cslogs", url=url)) == ["1(2)", "1(3)"]
    assert not server.asked
    assert kept(tmp_path) == ["cslogs.asc.gz"]


def test_jobs_that_race_download_once(server):
    url = publish(server, {"logs": LOGS})
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: len(load_dataset("cslogs", url=url)), range(4))) == [4] * 4
    assert server.asked == ["/record", "/logs"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda server: server.files.update({"/logs": OTHER}), "no file at .* has 2 trees"),
        (lambda server: server.cut.add("/logs"), "broke off"),
        (lambda server: server.files.pop("/logs"), "404"),
        (lambda server: server.files.update({"/record": b"<html>"}), "not the listing"),
    ],
)
def test_a_failed_download_keeps_nothing(server, fault, message, tmp_path):
    url = publish(server, {"logs": LOGS})
    fault(server)
    with pytest.raises(InputError, match=message):
        load_dataset("cslogs", url=url)
    assert not kept(tmp_path)


def test_offline_error_says_where_to_get_it_and_put_it(monkeypatch):
    monkeypatch.delenv("TREEMINE_OFFLINE")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError) as caught:
            load_dataset("cslogs", url=f"http://127.0.0.1:{closed.getsockname()[1]}/record")
    for part in ("refused", "zenodo.3785364", str(Path("data").resolve()), "synthetic_visits"):
        assert part in str(caught.value)


def test_downloads_can_be_forbidden(server, monkeypatch):
    monkeypatch.setenv("TREEMINE_OFFLINE", "1")
    with pytest.raises(InputError, match="TREEMINE_OFFLINE"):
        load_dataset("cslogs", url=publish(server, {"logs": LOGS}))
    assert not server.asked


def test_a_document_never_causes_a_request(server, read):
    doctype = (
        f'<!DOCTYPE a SYSTEM "{server.url}/a.dtd" [<!ENTITY % p SYSTEM "{server.url}/p.ent">%p;]>'
    )
    assert read(str(Path("a.xml").resolve()), doctype + "<a/>") == ["a"]
    assert not server.asked


def test_dblp_is_downloaded_and_checked(server, texts, tmp_path):
    server.files = {"/dump": gzip.compress(b"<dblp><book/></dblp>"), "/login": b"<html/>"}
    with pytest.raises(InputError, match=r"(?s)not a dump of DBLP.*synthetic_bibliography"):
        load_dataset("dblp", url=f"{server.url}/login")
    assert texts(load_dataset("dblp", url=f"{server.url}/dump")) == ["dblp(book)"]
    assert kept(tmp_path) == ["dblp.xml.gz"]


def test_the_order_of_the_search(save, texts, tmp_path, monkeypatch):
    monkeypatch.setenv("TREEMINE_DATA", str(tmp_path / "chosen"))
    for number, folder in enumerate([".cache/data", "shared/data", "work/data", "chosen"]):
        save(f"{folder}/xmark-0.10.xml", f"<n{number}/>")
        assert texts(load_dataset("xmark", factor=0.1)) == [f"n{number}"]


@pytest.mark.parametrize(
    ("name", "stand_in"),
    [("xmark", "synthetic_auctions"), ("dblp_slice", "synthetic_bibliography")],
)
def test_a_missing_dataset_names_its_stand_in(name, stand_in):
    with pytest.raises(InputError, match=f"dataset={stand_in}"):
        load_dataset(name)


def test_other_data_under_the_name_is_refused(save):
    save("work/data/cslogs.asc", OTHER)
    with pytest.raises(InputError, match="is not CSlogs: it has 1 trees"):
        load_dataset("cslogs")
