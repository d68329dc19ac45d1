# All of DBLP on 2026-10-03. Downloaded if absent (1.1 GB).
name: dblp
minsup: 20%
url: https://drops.dagstuhl.de/storage/artifacts/dblp/xml/2026/dblp-2026-10-03.xml.gz
