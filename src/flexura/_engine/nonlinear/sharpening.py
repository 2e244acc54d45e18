"""A solved state made ready for small motions about it, as in vibration, buckling and influence lines.

Newton's method is content with edges near the places where a foundation lets go or the law kinks, since strains are
continuous there. The stiffness of a small motion jumps there, so it needs the edges at just those places.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.cells import POINTS, ROUGHNESS, zeros
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.linear.solve import Solution, solve
from flexura._engine.linear.structure import Geometry
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.nonlinear.rows import DEFLECTION, SECTION_STRAINS
from flexura._engine.nonlinear.trial import contact
from flexura._laws.capabilities import CarriesStrains
from flexura._laws.cracking.distribution import idle_edges

_CONTACT_STEPS = 2  # of Newton's method, each of which squares the error in the edge of contact
_MAX_HALVINGS = 6
_FLEXIBILITY_ROUGHNESS = 2e-6  # a cell's error in the integral of flexibility, over its own mean times the span


def sharpened(state: SolverState) -> SolverState:
    """The state with edges just where a foundation lets go, and where the law jumps or kinks."""
    mesh = state.problem.mesh
    law = state.problem.law
    edges = law.edges(state.stations)
    sharp = state
    if edges is not None:  # the mesh has those of the iteration before the last
        sharp = sharp.cut(*mesh.places(*zeros(edges)))
    if isinstance(law, CarriesStrains):
        kinks = np.concatenate([law.kinks(state.stations), idle_edges(state.stations)])
        sharp = _rebalanced(sharp.cut(*mesh.places(*zeros(kinks))))
    if not law.linear:
        sharp = _with_smooth_flexibility(sharp)
    if mesh.discretization.compression_only:
        sharp = _with_exact_contact(sharp)
    return sharp


def _with_smooth_flexibility(state: SolverState) -> SolverState:
    """Halve rough cells. As compressed concrete opens, its stiffness falls much faster than its strains grow."""
    for _ in range(_MAX_HALVINGS):
        mesh = state.problem.mesh
        bending = state.small_flexibility()[1, 1].reshape(-1, POINTS)
        error = np.abs(bending @ ROUGHNESS) * mesh.length / mesh.discretization.elements.span[mesh.element]
        rough = np.flatnonzero(error > _FLEXIBILITY_ROUGHNESS * bending.mean(axis=1))
        if not len(rough):
            break
        state = _rebalanced(state.cut(*mesh.places(rough, 0.5)))
    return state


def _rebalanced(state: SolverState) -> SolverState:
    """With each section at the strains of its own forces.

    Strains that are interpolated across a kink are those of its other side, or leave all concrete open.
    """
    law = state.problem.law
    if not isinstance(law, CarriesStrains):
        return state
    trial = state.trial.copy()
    each_alone = np.arange(trial.shape[1])
    lost = np.ones(trial.shape[1], dtype=bool)

    def adopt(answer: tuple[Array, Array] | None) -> None:
        if answer is not None:
            strains, found = answer
            np.copyto(trial[SECTION_STRAINS], strains, where=found)
            lost[found] = False

    adopt(law.afresh(state.stations))
    adopt(law.balanced(state.stations, each_alone, np.ones_like(lost)))
    if lost.any():
        for guess in _strains_beside(trial[SECTION_STRAINS], lost):
            adopt(law.balanced(replace(state.stations, section_strains=guess), each_alone, lost))
    return replace(state, trial=trial)


def _strains_beside(strains: Array, lost: Array) -> tuple[Array, Array]:
    """Those of the nearest station that is not `lost`, before each station and after it.

    Under tension, a section with one layer of bars flips from one face to the other where the moment turns. Between
    the two it is open right through, and no iteration finds its way from there.
    """
    own = np.arange(len(lost))
    before = np.maximum.accumulate(np.where(lost, 0, own))
    after = np.minimum.accumulate(np.where(lost, own[-1], own)[::-1])[::-1]
    return strains[:, before], strains[:, after]


def _with_exact_contact(state: SolverState) -> SolverState:
    """The soil pressure, by which the iteration ends, is zero at the edge of contact and so hardly feels it."""
    solution = state.solution
    state = _cut_at_contact(state)
    if solution is None:
        return state
    for _ in range(_CONTACT_STEPS):
        mesh = state.problem.mesh
        trial = state.trial.copy()
        trial[DEFLECTION] = _deflection_on(solution, mesh, state.foundation_modulus)
        solvable = np.isfinite(trial[DEFLECTION]).all()
        if not solvable or _contact_edges(mesh, trial) != _contact_edges(mesh, state.trial):
            break  # it touches at points, or barely, and has no edge to close in on
        state = _cut_at_contact(replace(state, trial=trial))
    return state


def _cut_at_contact(state: SolverState) -> SolverState:
    mesh = state.problem.mesh
    return state.cut(*mesh.places(*zeros(contact(mesh, state.trial))))


def _contact_edges(mesh: Mesh, trial: Array) -> int:
    """How often the members lift off or touch down."""
    return int(np.count_nonzero(np.diff(contact(mesh, trial)[0] >= 0)))


def _deflection_on(solution: Solution, mesh: Mesh, foundation_modulus: Array | None) -> Array:
    """The deflection if the linear problem of a solution is solved again, on a finer mesh and another foundation."""
    onto = solution.mesh.onto(mesh)
    geometry = solution.linear_structure.geometry
    if geometry is not None:
        N, slope, initial = np.broadcast_arrays(geometry.N, geometry.slope, geometry.initial)
        geometry = Geometry(onto(N), onto(slope), onto(initial))
    finer = replace(solution.linear_structure.on(mesh), foundation_modulus=foundation_modulus, geometry=geometry)
    return np.asarray(solve(finer, solution.action.carried(onto)).w)
