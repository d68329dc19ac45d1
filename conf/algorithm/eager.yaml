# closedEmbTM-eager: local closedness and the running set C.
name: eager
backend: twig
checker: running
pruning: none
