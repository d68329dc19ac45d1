# @package _global_
# What each backend costs in the same search.
#   treemine -m experiment=ablation_backend_cslogs
defaults:
  - override /algorithm: eager
  - override /dataset: cslogs

minsup: 1000
threads: 1
limits: {seconds: 30, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      backend: twig,scope,numpy
