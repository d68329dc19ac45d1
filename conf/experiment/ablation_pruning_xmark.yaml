# @package _global_
# What each pruning rule saves on XMark.
#   treemine -m experiment=ablation_pruning_xmark
defaults:
  - override /algorithm: prune
  - override /dataset: xmark

minsup: 650
threads: 1
limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      pruning: none,child,cousin,surrogates
