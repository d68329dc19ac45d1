"""One-node extensions of a pattern: the C++ that several built-in plugins share."""
