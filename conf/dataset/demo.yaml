# 200 orders of a made-up shop. Built in.
name: demo
minsup: 50
scale: 1.0
seed: 0
values: false
ignore: []
cache: true
