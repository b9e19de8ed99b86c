"""The eigenvalues at an equilibrium, and whether rounding could change the sign of a real part.

The Jacobian is J = (W·diag ξ′ − 1)/τ. It is known only to within some error, since the equilibrium
is, and a computed eigenvalue is exact only for a matrix near the one given. The signs are sure if
no matrix within that error has an eigenvalue on the imaginary axis.
"""

import numpy as np

from symctsn.arithmetic.doubles import EPSILON, Complexes, Doubles
from symctsn.networks.phase.enclosures import Mask, SigmoidBounds, inverses

_BACKWARD_ERROR = 8  # Of LAPACK's eigenvalues, in roundings of the matrix's norm for each row.
_SIGN_STEPS = 60  # Each of these brings an eigenvalue twice as far from the axis, or more.


def spectrum(
    weights: Doubles, time_constants: Doubles, lower: Doubles, upper: Doubles, bounds: SigmoidBounds
) -> tuple[Complexes, Mask]:
    """The eigenvalues at each root, given a box around it; and whether all their signs are sure."""
    n = weights.shape[-1]
    least, greatest = bounds.slopes(lower, upper)
    time_unit = time_constants.min(axis=1, keepdims=True)  # In this unit, nothing overflows.
    rates = (time_unit / time_constants)[:, :, None]
    coupling = rates * weights * (greatest + least)[:, None, :] / 2
    jacobians = coupling - rates * np.eye(n)
    errors = _norm(rates * weights * (greatest - least)[:, None, :] / 2)
    errors += _BACKWARD_ERROR * n * EPSILON * (_norm(coupling) + np.sqrt(n))
    eigenvalues = np.linalg.eigvals(jacobians).astype(complex)

    # Elsner's bound on how far an eigenvalue can move is quick, and is enough for most small parts.
    movement = (2 * _norm(jacobians) + 2 * errors) ** (1 - 1 / n) * errors ** (1 / n)
    is_sure = abs(eigenvalues.real).min(axis=1) > movement
    if not is_sure.all():
        is_sure[~is_sure] = _has_lyapunov_function(jacobians[~is_sure], errors[~is_sure])
    return eigenvalues / time_unit, is_sure


def _has_lyapunov_function(jacobians: Doubles, errors: Doubles) -> Mask:
    """Whether a symmetric P makes JᵀP + P·J positive definite, for every J within the error.

    Then no such J has an imaginary eigenvalue. Newton's iteration for the sign S of J also gives
    a P with JᵀP + P·J = 1 + SᵀS. It is only a guess, and the last lines check it.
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
