# The real CSlogs: 59,691 visits to a web site. Downloaded if absent.
name: cslogs
minsup: 250
url: https://zenodo.org/api/records/3785364
