# @package _global_
# Sleuth's line in the plots of performance_cslogs, under a shorter limit.
#   treemine -m experiment=performance_sleuth_cslogs
defaults:
  - override /algorithm: sleuth
  - override /dataset: cslogs

threads: 1
limits: {seconds: 20, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 1000,600,400,250
