algorithm:
  name: direct
  miner: direct
dataset:
  name: demo
  minsup: 50
  scale: 1.0
  seed: 0
  values: false
  ignore: []
  cache: true
tracking:
  enabled: true
  experiment: treemine
  name: null
minsup: null
top_k: null
report: closed
support: root
roots: []
require: []
forbid: []
min_size: 2
max_size: null
backend: null
checker: null
pruning: null
executor: null
threads: null
options: {}
plugins: []
limits:
  seconds: null
  memory_mb: null
repeats: 1
resume: false
output:
  html: null
  matches: false
