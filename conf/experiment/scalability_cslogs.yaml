# @package _global_
# Time and memory from 40,000 to 100,000 trees, drawn from the 59,691 of CSlogs.
#   treemine -m experiment=scalability_cslogs
defaults:
  - override /dataset: cslogs

minsup: 400
threads: 1
limits: {seconds: 20, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      dataset.scale: 0.670118,0.837647,1.005177,1.172706,1.340236,1.507765,1.675294
      algorithm: base,eager,prune,direct
