"""The Gaussian approximation (section 8, A.6): its closed forms, derived and evaluated."""

from symctsn.element.gaussian.evaluation import chi, rates, require
from symctsn.element.gaussian.formulas import GaussianFormulas, gaussian_formulas

__all__ = ["GaussianFormulas", "chi", "gaussian_formulas", "rates", "require"]
