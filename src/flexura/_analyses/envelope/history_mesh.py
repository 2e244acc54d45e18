"""The mesh on which the histories of all arrangements are merged.

The peaks on record kink where another arrangement takes the lead, and a cell's quartic misses such a kink.
That matters only where the flexibility changes much with the peak, as at the edge of a short, soft cracked zone.
"""

import numpy as np
from numpy.polynomial import Legendre

from flexura._core.arrays import Array
from flexura._engine.discretization.cells import PLACES, POINTS, ROUGHNESS, WEIGHTS
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear.problem import Problem
from flexura._engine.nonlinear.rows import ROWS
from flexura._laws.capabilities import MergesHistories
from flexura._laws.cracking.distribution import turning_moment

_PARTS = 6  # into which a rough cell is cut. The error of a kink falls with the square of that
_OVERESTIMATE = 20  # the estimate of a cell's error is a bound, and about so many times the error
_SLIGHT = 2.0  # turning moments: just enough to open the cracks of one face
_TINY = 1e-300

# The last two Legendre coefficients of a cell. At some places of a kink either of them is zero.
_LAST_TERMS = np.array([7 * WEIGHTS * Legendre.basis(3, domain=(0, 1))(PLACES), ROUGHNESS]).T


def first_history_mesh(problem: Problem) -> Mesh:
    mesh = problem.mesh
    span = mesh.discretization.elements.span[mesh.element]
    counts = np.ceil(problem.options.history_cells * mesh.length / span).astype(int)
    return mesh.cut(*mesh.even_places(counts))


def refined_for_peaks(problem: Problem, law: MergesHistories) -> Mesh:
    """The problem's mesh, with the cells cut in which the peaks on record are too rough, if there are any."""
    mesh = problem.mesh
    peaks = law.peaks(problem.history)
    assert peaks is not None
    peaks = peaks.reshape(2, -1, POINTS)
    flexibility = np.array([_flexibility(problem, sign) for sign in (1.0, -1.0)]).reshape(peaks.shape)

    missed = np.abs(peaks @ _LAST_TERMS).max(axis=-1) / (np.ptp(peaks, axis=-1) + _TINY)
    error = (missed * np.ptp(flexibility, axis=-1)).max(axis=0) * mesh.length
    member = mesh.members[::POINTS]
    of_member = np.bincount(member, flexibility.max(axis=0).mean(axis=-1) * mesh.length)
    span = mesh.discretization.elements.span[mesh.element]
    of_span = (of_member / np.bincount(member, mesh.length))[member] * span

    options = problem.options
    is_rough = (error > _OVERESTIMATE * options.roughness * of_span) & (
        mesh.length > _PARTS * options.shortest_cell * span
    )
    return mesh.cut(*mesh.even_places(np.where(is_rough, _PARTS, 1))) if is_rough.any() else mesh


def _flexibility(problem: Problem, sign: float) -> Array:
    """In bending, under a slight moment of this sign."""
    M = sign * _SLIGHT * turning_moment(problem.sections)
    stations = problem.stations(np.zeros((ROWS, len(M)))).under(np.array([np.zeros_like(M), M]))
    return np.asarray(problem.law.unloading(stations)[1, 1])
