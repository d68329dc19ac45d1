# A whole dump of DBLP. Downloaded if absent (about 1 GB).
name: dblp
minsup: 20%
url: https://dblp.org/xml/dblp.xml.gz
scale: 1.0
seed: 0
values: false
ignore: []
cache: true
