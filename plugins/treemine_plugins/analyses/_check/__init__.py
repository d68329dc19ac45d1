"""The parts of `treemine check`: docs/check.md says how they fit together."""
