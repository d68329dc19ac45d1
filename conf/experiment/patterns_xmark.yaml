# @package _global_
# Frequent, closed and maximal patterns of XMark, by size and against minsup.
#   treemine -m experiment=patterns_xmark
defaults:
  - override /algorithm: direct
  - override /dataset: xmark

limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 1400,1200,1000,800,700,650,600
      report: closed,frequent
