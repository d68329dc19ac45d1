# closedEmbTM-prune: eager, less the branches that have a child or cousin surrogate.
name: prune
backend: twig
checker: running
pruning: surrogates
