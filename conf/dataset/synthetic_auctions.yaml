# A generated auction site, shaped like XMark. Not the real data.
name: synthetic_auctions
minsup: 600
factor: 0.05
