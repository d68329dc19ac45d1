# The real XMark. The paper's is factor 0.05.
name: xmark
minsup: 600
factor: 0.05
