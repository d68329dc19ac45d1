# 4,519 real records of DBLP.
name: dblp_slice
minsup: 500
