"""The eigenvalues at an equilibrium, and whether rounding could change the sign of a real part.

The Jacobian is J = (W·diag ξ′ − 1)/τ. It is known only to within some error, since the equilibrium
is, and a computed eigenvalue is exact only for a matrix near the one given. The signs are sure if
no matrix within that error has an eigenvalue on the imaginary axis.
"""

from typing import NamedTuple

import numpy as np

from symctsn.arithmetic.doubles import EPSILON, Complexes, Doubles
from symctsn.networks.phase.enclosures import Mask, SigmoidBounds, all_in_row, inverses

_BACKWARD_ERROR = 8  # Of LAPACK's eigenvalues, in roundings of the matrix's norm for each row.
_SIGN_STEPS = 60  # Each of these brings an eigenvalue twice as far from the axis, or more.


class Spectra(NamedTuple):
    """For each root: its eigenvalues, how far each may be wrong, and if all signs are sure."""

    eigenvalues: Complexes
    errors: Doubles
    is_sure: Mask


def spectra(
    weights: Doubles,
    time_constants: Doubles,
    centre: Doubles,
    radius: Doubles,
    bounds: SigmoidBounds,
    sharpen: bool,
) -> Spectra:
    """Those at some roots. With `sharpen`, more work makes the errors fit to print digits by."""
    n = weights.shape[-1]
    slope = bounds.xi.slope(centre)
    least, greatest = bounds.slopes(centre - radius, centre + radius)
    time_unit = time_constants.min(axis=1, keepdims=True)  # In this unit, nothing overflows.
    rates = (time_unit / time_constants)[:, :, None]
    coupling = rates * weights * slope[:, None, :]
    jacobians = coupling - rates * np.eye(n)
    errors = _norm(rates * weights * np.maximum(greatest - slope, slope - least)[:, None, :])
    errors += _BACKWARD_ERROR * n * EPSILON * (_norm(coupling) + np.sqrt(n))

    # Elsner's bound on how far an eigenvalue can move is quick, and is enough for most small parts.
    # It is applied to J plus a multiple of the identity, which is often far smaller.
    size = _norm(jacobians + rates.mean(axis=1, keepdims=True) * np.eye(n)) + errors
    movement = ((2 * size) ** (1 - 1 / n) * errors ** (1 / n))[:, None].repeat(n, axis=1)
    if sharpen:
        eigenvalues, vectors = np.linalg.eig(jacobians)
    else:
        eigenvalues = np.linalg.eigvals(jacobians)
    is_sure = all_in_row(abs(eigenvalues.real) > movement)
    if not is_sure.all():
        is_sure[~is_sure] = _has_lyapunov_function(jacobians[~is_sure], errors[~is_sure])
    if sharpen:  # To first order, an eigenvalue moves by the error times its left vector's length.
        is_regular = np.linalg.slogdet(vectors).sign != 0
        conditions = np.linalg.norm(np.linalg.inv(vectors[is_regular]), axis=2)
        movement[is_regular] = np.fmin(movement[is_regular], conditions * errors[is_regular, None])
    return Spectra(eigenvalues.astype(complex) / time_unit, movement / time_unit, is_sure)


def _has_lyapunov_function(jacobians: Doubles, errors: Doubles) -> Mask:
    """Whether a symmetric P makes JᵀP + P·J positive definite, for every J within the error.

    Then no such J has an imaginary eigenvalue: for J·v = iω·v, the form v*(JᵀP + P·J)v would be 0.

    Newton's iteration for the sign of the matrix [[Jᵀ, 1], [0, −J]] gives [[Sᵀ, X], [0, −S]].
    Then P = X·S has JᵀP + P·J = 1 + SᵀS. That is only a guess, and the last lines check it.
    """
    n = jacobians.shape[-1]
    sign, form = jacobians, np.broadcast_to(np.eye(n), jacobians.shape)
    for _ in range(_SIGN_STEPS):
        inverse = inverses(sign)
        has_converged = not (_norm(sign - inverse) > 1e-6).any()
        sign, form = (sign + inverse) / 2, (form + inverse.mT @ form @ inverse) / 2
        if has_converged:
            break
    guess = form @ sign
    guess = np.nan_to_num((guess + guess.mT) / 2, posinf=0, neginf=0)
    growth = np.nan_to_num(jacobians.mT @ guess + guess @ jacobians)
    is_definite: Mask = np.linalg.eigvalsh(growth)[:, 0] > 4 * _norm(guess) * errors
    return is_definite


def _norm(matrices: Doubles) -> Doubles:
    """Frobenius's, which is at least the spectral norm."""
    norms: Doubles = np.sqrt(np.einsum("bij,bij->b", matrices, matrices))
    return norms
