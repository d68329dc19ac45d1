"""A program as written against 23ba30d. Do not bring it up to date."""

import tempfile

import treemine
from treemine.runs import Summary, read_summary

here = treemine.Forest.parse(["order(card,parcel(book))"] * 30 + ["order(book,cash)"] * 10)
there = treemine.Forest.parse(["order(book,cash)"] * 40)
result = treemine.mine(here, "25%", kind="induced", ordered=True)
print(result, result.kind, result[0].pattern, result.limited_by, result.instead)

digest = result.digest(count=2)
assert isinstance(digest, treemine.Digest)
assert treemine.Digest(list(digest))[0] == digest[0]
print(len(digest), list(digest.to_pandas()), digest[0]._fields[:7], digest[0].kind)
assert all(row.support == treemine.count(here, row.pattern) for row in digest)

contrast = treemine.contrast(here, against=there, minsup=10, kind="induced", progress=None)
assert isinstance(contrast, treemine.Contrast)
first = contrast[0]
print(first.here, first.there, first.ratio, first.significant, first.pattern.kind)
print(contrast.trees_here, contrast.trees_there, contrast.tested > 0, contrast.note)
assert {"here", "there", "ratio", "p", "size", "pattern"} <= set(contrast.to_pandas())

print(result.matrix().sum(axis=0), result.matrix(there).sum(axis=0), result.matrix().format)

with tempfile.TemporaryDirectory() as folder:
    result.save(folder, html=True, matches=False, digest=1)
    summary = read_summary(folder)
    print(summary.digest, summary.dataset.digest == here.digest, summary.pattern_kind)
    assert list(treemine.load_result(folder, here)) == list(result)
print(Summary(digest="0").digest, here.digest)
