# @package dataset
# What every dataset starts from. Each transform adds a key of its own: see docs/shapes.md.
values: false
ignore: []
scale: 1.0
seed: 0
cache: true
