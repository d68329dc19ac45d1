# @package _global_
# Time and memory against minsup on a stand-in for the paper's DBLP.
#   treemine -m experiment=performance_dblp
defaults:
  - override /dataset: dblp_slice

dataset:
  scale: 57.6  # the slice, resampled to the size of the paper's dump
threads: 1
limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 260000,200000,150000,80000,70000
      algorithm: prune,direct
