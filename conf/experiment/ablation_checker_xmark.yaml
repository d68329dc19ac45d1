# @package _global_
# What each checker costs. Without one only frequent patterns are known, so all report those.
#   treemine -m experiment=ablation_checker_xmark
defaults:
  - override /algorithm: eager
  - override /dataset: xmark

minsup: 800
report: frequent
threads: 1
limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      checker: none,running,pairwise,extension
