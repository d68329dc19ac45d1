"""The targets of speed, memory and exactness on real data, each measured beside its goal."""
