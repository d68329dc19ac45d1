import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

import treemine


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """An empty working folder and cache, and no downloads unless a test starts a server."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TREEMINE_CACHE", str(tmp_path / ".cache"))
    monkeypatch.setenv("TREEMINE_OFFLINE", "1")


@pytest.fixture(scope="session")
def texts():
    """A forest's trees as pattern text."""

    def trees(forest):
        for root in forest.roots:
            nodes = slice(root, forest.end[root])
            labels = [forest.names[label] for label in forest.label[nodes]]
            yield treemine.Pattern(labels, [-1, *(forest.parent[nodes][1:] - root).tolist()]).text

    return lambda forest: list(trees(forest))


@pytest.fixture
def save(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write


@pytest.fixture
def read(save, texts):
    """Save a file and load it: its trees as text."""
    return lambda name, content, **options: texts(treemine.load(save(name, content), **options))


@pytest.fixture(scope="session")
def samples():
    """By format: a file name, its text, and its trees without and with values."""
    return {
        "xml": (
            "a.xml",
            '<shop>\n<order id="é1">\n<item>tea</item>\n</order>\n<größe/>\n</shop>\n',
            ["shop(größe,order(@id,item))"],
            ["shop(größe,order(@id(é1),item(tea)))"],
        ),
        "json": (
            "a.json",
            '[\n{"größe": 1.50, "tags": ["x", "y"]},\n{"to": {"city": null}, "tags": []}\n]\n',
            ["record(größe,tags,tags)", "record(tags,to(city))"],
            ["record(größe(1.50),tags(x),tags(y))", "record(tags,to(city(null)))"],
        ),
        "jsonl": (
            "a.jsonl",
            '{"größe": true}\n{"grid": [[1, 2], [3]]}\n',
            ["record(größe)", "record(grid(item),grid(item,item))"],
            ["record(größe(true))", "record(grid(item(1),item(2)),grid(item(3)))"],
        ),
        "zaki": (
            "a.asc",
            "0 0 5 1 2 -1 3 -1\n1 1 5 1 2 3 -1 -1\n",
            ["1(2,3)", "1(2(3))"],
            ["1(2,3)", "1(2(3))"],
        ),
        "penn": (
            "a.mrg",
            "( (S (NP (NN café))\n  (VP (VBZ opens))) )\n(NP (NN tea) (, ,))\n",
            ["S(NP(NN),VP(VBZ))", "NP(',',NN)"],
            ["S(NP(NN(café)),VP(VBZ(opens)))", "NP(','(','),NN(tea))"],
        ),
        "newick": (
            "a.nwk",
            "((éland:0.1,'b c')ape,\nmouse);\n(a,b)c;\n",
            ["clade(ape('b c',éland),mouse)", "c(a,b)"],
            ["clade(ape('b c',éland(0.1)),mouse)", "c(a,b)"],
        ),
        "conllu": (
            "a.conllu",
            "# text = Zoë runs\n1\tZoë\tZoë\tPROPN\t_\t_\t2\tnsubj\t_\t_\n"
            "2\truns\trun\tVERB\t_\t_\t0\troot\t_\t_\n\n1\tGo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n\n",
            ["VERB(PROPN)", "VERB"],
            ["VERB(PROPN(Zoë),runs)", "VERB(Go)"],
        ),
    }


@pytest.fixture(params=["xml", "json", "jsonl", "zaki", "penn", "newick", "conllu"])
def format(request):
    return request.param


@pytest.fixture(scope="session")
def archive():
    def pack(kind, members):
        buffer = io.BytesIO()
        if kind == "zip":
            with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
                for name, content in members.items():
                    file.writestr(name, content)
        else:
            with tarfile.open(fileobj=buffer, mode="w:gz") as file:
                for name, content in members.items():
                    entry = tarfile.TarInfo(name)
                    entry.size = len(content)
                    file.addfile(entry, io.BytesIO(content))
        return buffer.getvalue()

    return pack


@pytest.fixture(scope="session")
def packings(archive):
    """Every way to pack one file."""
    return [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda content: archive("zip", {"a": content}),
        lambda content: archive("tar", {"./folder/a": content}),
    ]
