# Zaki's Sleuth with root frequency: scope lists that hold every embedding.
name: sleuth
backend: scope
checker: running
pruning: none
