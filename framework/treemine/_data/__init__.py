"""Getting data in: files, Python objects and named datasets, each as a forest."""
