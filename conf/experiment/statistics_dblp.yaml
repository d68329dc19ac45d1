# @package _global_
# The statistics of a stand-in for the paper's DBLP. Every run logs them, so this one mines next to
# nothing.
#   treemine -m experiment=statistics_dblp
defaults:
  - override /algorithm: prune
  - override /dataset: dblp_slice

dataset:
  values: true
  scale: 57.6  # the slice, resampled to the size of the paper's dump
minsup: 10000000
tracking: {experiment: evaluation}
