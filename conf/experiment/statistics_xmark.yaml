# @package _global_
# The statistics of XMark. Every run logs them, so this one mines next to nothing.
#   treemine -m experiment=statistics_xmark
defaults:
  - override /algorithm: prune
  - override /dataset: xmark

dataset:
  values: true
minsup: 10000000
tracking: {experiment: evaluation}
