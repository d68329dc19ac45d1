# @package _global_
# Time and memory against minsup on CSlogs.
#   treemine -m experiment=performance_cslogs
defaults:
  - override /dataset: cslogs

threads: 1
limits: {seconds: 30, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 1000,600,400,300,250,230,200
      algorithm: base,eager,prune,direct
