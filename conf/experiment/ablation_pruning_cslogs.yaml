# @package _global_
# What each pruning rule saves on CSlogs.
#   treemine -m experiment=ablation_pruning_cslogs
defaults:
  - override /algorithm: prune
  - override /dataset: cslogs

minsup: 250
threads: 1
limits: {seconds: 30, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      pruning: none,child,cousin,surrogates
