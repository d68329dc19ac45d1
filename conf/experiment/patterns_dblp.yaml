# @package _global_
# Frequent, closed and maximal patterns of a stand-in for the paper's DBLP, by size and against
# minsup.
#   treemine -m experiment=patterns_dblp
defaults:
  - override /algorithm: direct
  - override /dataset: dblp_slice

dataset:
  scale: 57.6  # the slice, resampled to the size of the paper's dump
limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 260000,250000,200000,150000,100000,80000,70000
      report: closed,frequent
