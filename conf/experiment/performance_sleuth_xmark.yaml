# @package _global_
# Sleuth's line in the plots of performance_xmark, under a shorter limit.
#   treemine -m experiment=performance_sleuth_xmark
defaults:
  - override /algorithm: sleuth
  - override /dataset: xmark

threads: 1
limits: {seconds: 30, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 1400,1000,800,650,600
