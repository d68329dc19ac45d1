algorithm:
  name: direct
  miner: direct
dataset:
  name: file
  minsup: auto
  path: paid.jsonl
  format: null
  encoding: null
  options: {}
  scale: 1.0
  seed: 0
  values: false
  ignore: []
  cache: true
tracking:
  enabled: false
  experiment: ${oc.env:MLFLOW_EXPERIMENT_NAME,treemine}
  name: null
minsup: 4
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
kind: induced
ordered: true
budget:
  seconds: 10.0
  rows: 20000
plugins: []
repeats: 1
resume: false
output:
  html: null
  matches: true
digest: null
against: open.jsonl
