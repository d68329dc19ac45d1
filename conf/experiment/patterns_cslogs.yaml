# @package _global_
# Frequent, closed and maximal patterns of CSlogs, by size and against minsup.
#   treemine -m experiment=patterns_cslogs
defaults:
  - override /algorithm: direct
  - override /dataset: cslogs

limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 1000,600,400,300,250,230,210,200
      report: closed,frequent
