"""An eigenproblem between zero and a top value of its parameter, made cheap to evaluate many times.

On elements that are short against the top, a transfer matrix is, to rounding, a polynomial of low degree in the
parameter. So the elements are integrated a few times only, and each trial of the search sums a series.
Buckling with shear deformation is the exception: `1 / (1 + N / GAs)` has a pole, so each trial is integrated.
"""

import math

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.loads import no_action
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.pivots import Count, count_dense
from flexura._engine.eigen.unbonded import with_unbonded_tendons
from flexura._engine.eigen.wittrick_williams import ExactStiffness
from flexura._engine.linear.series import series
from flexura._engine.linear.transfer_matrix import transfer_matrices

# A polynomial of degree 6 is fitted at Chebyshev's points, which run from -1/2 to 1/2 across the range.
_SAMPLES = 7
_SAMPLE_PLACES = np.cos(np.pi * (np.arange(_SAMPLES) + 0.5) / _SAMPLES) / 2
_FIT_POLYNOMIAL = np.linalg.inv(np.vander(_SAMPLE_PLACES, increasing=True))
_RESOLVED = 1e-8  # of the top: a lower root would be off by more than 1e-6 through the fit

# The stiffness has poles, but so far above the range that a Chebyshev series of this length gives it to rounding.
_TERMS = 16
_ORDERS = np.arange(float(_TERMS))
_ANGLES = np.pi * (_ORDERS + 0.5) / _TERMS
_CHEBYSHEV_SHARES = (1 + np.cos(_ANGLES[:, None])) / 2  # of the top, as a column
_FIT_CHEBYSHEV = np.cos(_ORDERS[:, None] * _ANGLES) * np.where(_ORDERS, 2, 1)[:, None] / _TERMS


class SearchRange:
    """Counts the roots below any `mu` from zero to `top`, and keeps each count. The first `zeros` roots are zero.

    A `careful` range is slower, and keeps the digits of roots far below its top, as of rigid members on springs.
    """

    def __init__(self, eigenproblem: Eigenproblem, top: float, zeros: int, careful: bool = False) -> None:
        self.eigenproblem = eigenproblem.short_against(top)
        self.top = top
        self.zeros = zeros
        self.counts = {0.0: Count(zeros, math.nan)}
        self.no_load = no_action(self.eigenproblem.mesh)
        has_pole = eigenproblem.growing is not None and eigenproblem.linear_structure.shearing is not None
        self._is_polynomial = not (has_pole or careful)
        if self._is_polynomial:
            self._centre, self._transfer_terms, self._force_terms = self._expand()
        self._stiffness = ExactStiffness(self.eigenproblem.mesh.discretization, self._transfer(top), careful)
        self._stiffness_terms = self._expand_stiffness() if self._stiffness.dense and self._is_polynomial else None

    def resolves(self, mu: float) -> bool:
        """Whether `mu` stands clear of the rounding in a polynomial that is fitted across the range."""
        is_fitted = self._is_polynomial and self._centre > 0
        return not is_fitted or mu > _RESOLVED * self.top

    def count(self, mu: float) -> Count:
        count = self.counts.get(mu)
        if count is None:
            count = self.counts[mu] = with_unbonded_tendons(self._count(mu), self.eigenproblem, mu)
        return count

    def transfer_matrices(self, mu: float) -> tuple[Array, Array]:
        """What `transfer_matrix.transfer_matrices` gives for the unloaded structure at `mu`."""
        if self._is_polynomial:
            powers = self._powers(mu)
            return _sum(powers, self._transfer_terms), _sum(powers, self._force_terms)
        transfer, force_basis = transfer_matrices(self.eigenproblem.at(mu), self.no_load)
        assert force_basis is not None
        return transfer, force_basis

    def _transfer(self, mu: float) -> Array:
        return _sum(self._powers(mu), self._transfer_terms) if self._is_polynomial else self.transfer_matrices(mu)[0]

    def _count(self, mu: float) -> Count:
        if self._stiffness_terms is None:
            return self._stiffness.count(self._transfer(mu))
        angle = 2 * math.acos(math.sqrt(mu / self.top))
        entries = np.cos(_ORDERS * angle).dot(self._stiffness_terms)
        return count_dense(entries.reshape(self._stiffness.size, -1))

    def _expand(self) -> tuple[float, Array, Array]:
        """A centre, and the terms of both `transfer_matrices` in rising powers of `mu / top - centre`."""
        eigenproblem = self.eigenproblem
        if eigenproblem.axial is None and eigenproblem.linear_structure.foundation_modulus is None:
            # With inertia alone, the series that integrates the elements is that polynomial already.
            return 0.0, *series(eigenproblem.at(self.top), self.no_load)
        centre = 0.5
        structures = [eigenproblem.at(self.top * (centre + place)) for place in _SAMPLE_PLACES]
        samples = [transfer_matrices(structure, self.no_load) for structure in structures]
        transfer_terms = np.tensordot(_FIT_POLYNOMIAL, np.array([transfer for transfer, _ in samples]), 1)
        force_terms = np.tensordot(_FIT_POLYNOMIAL, np.array([forces for _, forces in samples]), 1)
        return centre, transfer_terms, force_terms

    def _expand_stiffness(self) -> Array:
        """The Chebyshev terms of a small stiffness matrix, `(terms, entries)`."""
        transfers = _sum(self._powers(self.top * _CHEBYSHEV_SHARES), self._transfer_terms)
        return np.asarray(_FIT_CHEBYSHEV @ self._stiffness.assemble_dense(transfers))

    def _powers(self, mu: Array | float) -> Array:
        """Those that the terms go with, at one `mu` or at each of a column of them."""
        return np.asarray((mu / self.top - self._centre) ** np.arange(len(self._transfer_terms)))


def _sum(powers: Array, terms: Array) -> Array:
    values: Array = powers.dot(terms.reshape(len(terms), -1))
    return values.reshape(*powers.shape[:-1], *terms.shape[1:])
