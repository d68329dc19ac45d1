# Generated visits to a web site, shaped like CSlogs. Not the real data.
name: synthetic_visits
minsup: 250
scale: 1.0
seed: 0
values: false
ignore: []
cache: true
