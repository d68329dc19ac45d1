# Builds closed patterns from closed branches, in C++ on all cores.
name: direct
miner: direct
