"""Read networks, architectures and ensembles from files, as people save them."""

import lazy_loader

# On first use, so that a child process starts without the mathematics.
__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "ensemble": ["read_ensemble"],
        "graphs": ["read_architecture"],
        "networks": ["read_networks"],
    },
)
