# @package _global_
# Time and memory against minsup on XMark.
#   treemine -m experiment=performance_xmark
defaults:
  - override /dataset: xmark

threads: 1
limits: {seconds: 300, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 1400,1000,800,650,600
      algorithm: base,eager,prune,direct
