"""The cells on which a structure keeps its past. They are chosen before the first step, and never change."""

from collections.abc import Collection

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import loading_of
from flexura._engine.discretization.mesh import Mesh, first_mesh
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import SolverState, at_rest
from flexura._engine.prestress.stressing import without_prestress
from flexura._engine.time.parts import without
from flexura._laws.viscoelastic.uncracked import Viscous
from flexura._sections.table import SectionTable

_CRACKING_REFINEMENT = 2  # times as many cells where the stiffness varies along a member
_GRADING = 0.25 ** np.arange(1, 4)  # of a cell: the distances of further edges from a peak of the moment


def unloaded(
    discretization: Discretization, law: Viscous, options: SolverOptions, absent: Collection[str]
) -> SolverState:
    """The structure at rest, on cells that end at every load that may come. The law carries the tendons' forces."""
    cells = options.time_cells if law.linear else _CRACKING_REFINEMENT * options.time_cells
    fine = first_mesh(discretization, cells)
    state = at_rest(without_prestress(discretization), law, options)
    at_loads = loading_of(discretization, None).edges()
    state = state.cut(fine.element, fine.start).cut(*at_loads)
    if law.linear:
        return state
    for built in (discretization, without(discretization, absent)) if absent else (discretization,):
        state = state.cut(*_toward_bare_faces(first_mesh(built, 1).cut(*at_loads), cells))
    return state


def _toward_bare_faces(mesh: Mesh, cells: int) -> tuple[Array, Array]:
    """Edges that close in on those of `mesh`, where the moment may peak, in concrete with no bars in one half.

    A crack there sheds its moment at once, and so stays a few millimetres long. The history must be kept as finely.
    """
    cell = np.flatnonzero(_lacks_bars(mesh.sections).any(axis=0).reshape(-1, POINTS).any(axis=1))

    span = mesh.discretization.elements.span[mesh.element[cell]]
    longest = np.minimum(span / cells / mesh.length[cell], 1.0)  # as a share of the cell
    from_edge = np.outer(longest, _GRADING)
    places = np.hstack([from_edge, 1 - from_edge])
    return mesh.places(cell.repeat(places.shape[1]), places.ravel())


def bare_faces(mesh: Mesh) -> Array:
    """`(2, elements)`: whether each has concrete with no bonded bars below the axis, and none above it, anywhere."""
    is_bare = np.zeros((2, len(mesh.discretization)), dtype=bool)
    face, station = np.nonzero(_lacks_bars(mesh.sections))
    is_bare[face, mesh.elements[station]] = True
    return is_bare


def _lacks_bars(sections: SectionTable) -> Array:
    """`(2, n)`: the same by section."""
    layers = sections.layers
    is_bonded = (layers.area > 0) & ~layers.is_unbonded
    has_bars = np.array([(is_bonded & (layers.y > 0)).any(axis=0), (is_bonded & (layers.y < 0)).any(axis=0)])
    return np.asarray(sections.has_concrete & ~has_bars)
