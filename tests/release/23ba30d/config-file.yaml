algorithm:
  name: direct
  miner: direct
dataset:
  name: file
  minsup: 5%
  path: null
  format: null
  encoding: null
  options: {}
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
backend: null
checker: null
pruning: null
executor: null
options: {}
report: closed
support: root
top_k: null
roots: []
require: []
forbid: []
min_size: 2
max_size: null
threads: null
limits:
  seconds: null
  memory_mb: null
kind: embedded
ordered: false
budget:
  seconds: 10.0
  rows: 20000
plugins: []
repeats: 1
resume: false
output:
  html: null
  matches: false
digest: null
against: null
