# A generated bibliography, shaped like the DBLP slice. Not the real data.
name: synthetic_bibliography
minsup: 500
scale: 1.0
seed: 0
values: false
ignore: []
cache: true
