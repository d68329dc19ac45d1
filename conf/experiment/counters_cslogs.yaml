# @package _global_
# The paper's table of counters on CSlogs.
#   treemine -m experiment=counters_cslogs
defaults:
  - override /dataset: cslogs

threads: 1
limits: {seconds: 30, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 260,250
      algorithm: eager,prune
