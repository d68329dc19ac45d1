# A generated bibliography, shaped like the DBLP slice. Not the real data.
name: synthetic_bibliography
minsup: 500
