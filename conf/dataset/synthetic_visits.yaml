# Generated visits to a web site, shaped like CSlogs. Not the real data.
name: synthetic_visits
minsup: 250
