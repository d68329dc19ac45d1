"""`dataset.scale`."""

from collections import Counter

import pytest

from treemine import ConfigError, load_dataset


def scaled(scale, path="a.xml", **options):
    return load_dataset("file", path=path, scale=scale, **options)


def counts(forest):
    return Counter(forest.names[label] for label in forest.label)


@pytest.mark.parametrize(("scale", "count"), [(0.01, 1), (0.29, 29), (1, 100), (2.5, 250)])
def test_trees_are_drawn_whole_with_their_origins(save, texts, scale, count):
    for file in range(2):
        lines = (f"<t{file}_{line}><a><b/></a><c/></t{file}_{line}>" for line in range(1, 51))
        save(f"all/{file}", "\n".join(lines))
    forest = scaled(scale, "all")
    origins = forest.origins
    files = origins.file[origins.starts.searchsorted(forest.roots, side="right") - 1]
    places = zip(files, origins.line[forest.roots], strict=True)
    assert texts(forest) == [f"t{file}_{line}(a(b),c)" for file, line in places]
    assert len(forest.roots) == count
    assert (len(set(texts(forest))) == count) == (scale <= 1)


def test_a_documents_records_stay_below_its_root(save, texts):
    save("a.xml", "<r>" + "<a><b/></a>" * 4 + "</r>")
    assert texts(scaled(0.5)) == ["r(a(b),a(b))"]
    assert texts(scaled(1.25)) == ["r(a(b),a(b),a(b),a(b),a(b))"]


def test_sections_are_kept_and_their_records_drawn(save, texts):
    save("a.xml", "<r v='1'><s><t><a><x/></a><a><x/></a></t></s><u><b/><b/><b/><b/></u><w/></r>")
    assert texts(scaled(0.5)) == ["r(@v,s(t(a(x))),u(b,b),w)"]
    assert counts(scaled(10)) == Counter(r=1, s=1, t=1, u=1, w=1, a=20, x=20, b=40) + Counter(
        ["@v"]
    )


def test_children_that_all_differ_are_records_if_nothing_repeats(save):
    save("a.xml", "<r><a/><b/><c/><d/></r>")
    assert len(scaled(0.5).records) == 2


def test_the_seed_decides():
    digests = [load_dataset("demo", scale=0.5, seed=seed).digest for seed in (1, 1, 2)]
    assert digests[0] == digests[1] != digests[2]
    assert load_dataset("demo", scale=1, seed=5).digest == load_dataset("demo").digest


@pytest.mark.parametrize("scale", [0, -1, "big", True, float("nan"), 1e-9, 1e8])
def test_bad_scales(scale):
    with pytest.raises(ConfigError, match="scale"):
        load_dataset("demo", scale=scale)
