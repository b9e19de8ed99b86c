"""The names of the axes of input and of bias. With center-crossing both are in shifted terms."""

from symctsn.model.ensemble import Ensemble


def input_label(ensemble: Ensemble, name: str = "input from the other elements") -> str:
    """For the x of ρ and of F."""
    return f"shifted {name}, $x$" if ensemble.center_crossing else f"{name}, $x$"


def bias_label(ensemble: Ensemble) -> str:
    """For what the ensemble's law of biases gives."""
    if ensemble.center_crossing:
        return r"offset from center-crossing, $\delta$"
    return r"bias, $\theta$"
