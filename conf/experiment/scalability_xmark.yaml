# @package _global_
# Time and memory as one document grows.
#   treemine -m experiment=scalability_xmark
defaults:
  - override /dataset: xmark

minsup: 1800
threads: 1
limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      dataset.factor: 0.01,0.02,0.03,0.04,0.05,0.06,0.07,0.08,0.09,0.1
      algorithm: base,eager,prune,direct
