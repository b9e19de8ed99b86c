"""A sigmoid, and the two branches of its fold."""
