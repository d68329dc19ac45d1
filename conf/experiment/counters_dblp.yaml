# @package _global_
# The paper's table of counters on the DBLP slice. Counters depend on shares and not on size, so
# the slice is not resampled, and the paper's 80,000 and 70,000 are divided by 57.6.
#   treemine -m experiment=counters_dblp
defaults:
  - override /dataset: dblp_slice

threads: 1
limits: {seconds: 60, memory_mb: 4000}
tracking: {experiment: evaluation}
hydra:
  sweeper:
    params:
      minsup: 1389,1215
      algorithm: eager,prune
