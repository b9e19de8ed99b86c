"""Exact densities and saturation probabilities of continuous-time sigmoidal networks.

>>> import symctsn as ct
>>> habit = ct.Ensemble(bias=(-16, 16), weight=(-16, 16), self_weight=(-16, 16))
>>> ct.probability(3, 3, habit, digits=3)
0.227

The names in `__all__` are the public interface; the modules that hold them are private. They are
listed in `__init__.pyi` and imported on first use, which keeps the command line quick to start.
"""

import sys as _sys

import lazy_loader as _lazy_loader

from symctsn.base import pickles as _pickles
from symctsn.base.version import VERSION as _VERSION

__version__ = _VERSION
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
_sys.meta_path.append(_pickles.StandIns())


def _find(name: str) -> object:
    """Every pickle names this function, so it must stay here."""
    return _pickles.find(name)
