# closedEmbTM-base: every frequent pattern, then a filter by pairwise containment.
name: base
backend: twig
checker: pairwise
pruning: none
