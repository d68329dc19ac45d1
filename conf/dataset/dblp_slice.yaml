# 4,519 real records of DBLP.
name: dblp_slice
minsup: 500
scale: 1.0
seed: 0
values: false
ignore: []
cache: true
