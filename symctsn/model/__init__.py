"""Laws, ensembles, architectures and networks: values, checked once when they are made."""
