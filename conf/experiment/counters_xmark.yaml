# @package _global_
# The paper's table of counters on XMark.
#   treemine -m experiment=counters_xmark
defaults:
  - override /dataset: xmark

threads: 1
limits: {seconds: 300, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 650,600
      algorithm: eager,prune
