from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest

import treemine
from treemine import Forest, InputError, Kind, Pattern
from treemine._matching.matcher import Matcher
from treemine.analysis import Patterns
from treemine.testing import random_forest
from treemine.testing._forests import texts


def cases(kind, count):
    for seed in range(count):
        rng = Random(seed)
        forest, support = random_forest(rng, largest=7), rng.choice(["root", "trees"])
        keywords = {"kind": kind.edges, "ordered": kind.ordered, "support": support}
        yield treemine.mine(forest, 1, report="frequent", threads=1, **keywords), random_forest(rng)


@pytest.mark.parametrize("kind", Kind, ids=str)
def test_the_matrix_has_each_rows_support_in_each_tree(kind):
    for result, other in cases(kind, 8):
        assert result.matrix().sum(axis=0).tolist() == [row.support for row in result]
        expected = np.zeros((len(other.roots), len(result)), dtype=int)
        for column, roots in enumerate(Matcher(other).root_lists(row.pattern for row in result)):
            trees = np.searchsorted(other.roots, roots, "right") - 1
            np.add.at(
                expected[:, column], trees if result.support == "root" else np.unique(trees), 1
            )
        assert result.matrix(other).toarray().tolist() == expected.tolist()


@pytest.mark.parametrize("kind", Kind, ids=str)
def test_a_rare_label_is_found_as_in_a_tree_by_itself(kind):
    """Among many nodes of the root's label, the matcher climbs from the rare one."""
    for result, _ in cases(kind, 25):
        padding = [result.forest.names[0]] * 500
        padded = result.matrix(Forest.parse([*texts(result.forest), *padding]))
        assert padded.sum(axis=0).tolist() == [row.support for row in result]


def test_the_matrix_of_awkward_labels_and_of_no_rows():
    written = [
        Pattern([label] * 2, [-1, 0]).text for label in ("=1", "a,b)", "it's\\", "\n", "", "樹")
    ]
    forest = Forest.parse(written)
    result = treemine.mine(forest, 1)
    assert [result[column].text for column in result.matrix().indices] == written
    assert treemine.mine(forest, 9).matrix().shape == (6, 0)
    assert result.matrix(Forest([], [], [])).shape == (0, 6)
    with pytest.raises(InputError, match="not str"):
        result.matrix("data.xml")


@pytest.mark.parametrize("text", ["a(b", "a)", "a,b", "'a", "a(b)c", "'a\\"])
def test_text_that_is_no_pattern_is_refused(text):
    with pytest.raises(ValueError, match="not a pattern"):
        Patterns([text], Kind.EMBEDDED)


@pytest.mark.parametrize("kind", Kind, ids=str)
def test_each_example_is_an_embedding(kind):
    for result, _ in cases(kind, 25):
        forest, patterns = result.forest, Patterns((row.text for row in result), kind)
        every = patterns.examples(forest, 10).tolist()
        for row, (start, end) in zip(result, pairwise(patterns.starts), strict=True):
            pattern, images = row.pattern, every[start:end]
            assert tuple(forest.names[label] for label in forest.label[images]) == pattern.labels
            for image, parent in zip(images[1:], pattern.parents[1:], strict=True):
                assert images[parent] < image < forest.end[images[parent]]
                assert not kind.induced or forest.parent[image] == images[parent]
            for (left, one), (right, other) in combinations(
                zip(images, pattern.parents, strict=True), 2
            ):
                if one == other:
                    apart = forest.end[left] <= right
                    assert apart or (not kind.ordered and forest.end[right] <= left)


def test_an_example_skips_no_more_levels_than_it_must():
    forest = Forest.parse("a(x(b),y(c),b)")
    images = Patterns(["a(b)", "a(b,c)", "a(z)"], Kind.EMBEDDED).examples(forest, 10)
    assert images.tolist() == [0, 5, 0, 5, 4, -1, -1]


def test_a_late_example_is_found():
    forest = Forest.parse(["a(b)"] * 5000 + ["a(c)"])
    images = Patterns(["a(c)", "a(b)"], Kind.INDUCED).examples(forest, 10)
    assert images.tolist() == [10_000, 10_001, 0, 1]
