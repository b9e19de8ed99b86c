"""A picture for each kind of result. `registry.py` lists them."""
