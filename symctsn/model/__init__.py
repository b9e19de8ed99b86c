"""Laws, ensembles and architectures: values, checked once when they are made."""
