# 200 orders of a made-up shop. Built in.
name: demo
minsup: 50
