"""One element: the law of its input, its boundaries, and χ by each method."""
