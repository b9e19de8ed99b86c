"""The route to an absolute error."""
