# @package _global_
# The other lines in the plots of performance_dblp. They are slow, so they get two minsups.
#   treemine -m experiment=performance_unpruned_dblp
defaults:
  - override /dataset: dblp_slice

dataset:
  scale: 57.6  # the slice, resampled to the size of the paper's dump
threads: 1
limits: {seconds: 100, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 260000,70000
      algorithm: base,eager,sleuth
