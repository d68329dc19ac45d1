# @package _global_
# The statistics of CSlogs. Every run logs them, so this one mines next to nothing.
#   treemine -m experiment=statistics_cslogs
defaults:
  - override /algorithm: prune
  - override /dataset: cslogs

minsup: 10000000
tracking: {experiment: evaluation}
