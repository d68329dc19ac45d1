# A generated auction site, shaped like XMark. Not the real data.
name: synthetic_auctions
minsup: 600
factor: 0.05
scale: 1.0
seed: 0
values: false
ignore: []
cache: true
