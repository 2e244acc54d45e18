"""The two halves of a Newton step: make the laws linear at a trial, and solve the linear structure."""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, packed
from flexura._core.jit import ArrayKernel
from flexura._core.lazy import cached_property
from flexura._core.loops import each
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.linear.solve import Solution
from flexura._engine.linear.structure import Geometry, LinearStructure, Shearing, apply
from flexura._engine.linear.unbonded import Ducts
from flexura._engine.links.solve import solve_with_links
from flexura._engine.links.state import LinkState
from flexura._engine.nonlinear.element_division import solve_divided
from flexura._engine.nonlinear.linear_law import LinearLaw, linear_law, section_forces, unbalance
from flexura._engine.nonlinear.problem import HINGES, Problem
from flexura._engine.nonlinear.rows import (
    AXIAL,
    CURVATURE,
    DEFLECTION,
    FORCES,
    GAINS,
    ROWS,
    SECTION_STRAINS,
    SHEAR,
    SLOPE,
    STRAIN,
)
from flexura._laws.response import Response
from flexura._laws.stations import Stations
from flexura._sections.states import faces

_PER_MICROMETRE = 1e6  # makes a deflection large enough for the search for zeros to see


@record
class LinearSprings:
    """One set of nonlinear springs, made linear."""

    name: str
    stations: Array
    columns: slice  # its part of the arrays that hold the springs of all sets
    response: Response


@record
class Trial:
    """A point of the iteration, with the laws made linear there."""

    problem: Problem  # on cells that end at the edges of this trial's cracked zones and of its contact
    values: Array  # (ROWS, n)
    response: Response
    spring_strains: Array  # (2, springs of all sets)
    springs: tuple[LinearSprings, ...]
    shearing: Shearing | None = None

    @cached_property
    def law(self) -> LinearLaw:
        """The `response`, for kernels."""
        return linear_law(self.response)


@record
class Step:
    """Where a full Newton step from a trial leads."""

    trial: Trial
    solution: Solution
    values: Array  # (ROWS, n)
    spring_strains: Array
    links: LinkState | None


def linearise(problem: Problem, source: Mesh, values: Array, spring_strains: Array, fresh: bool = False) -> Trial:
    """Make the laws linear at `values`, which lie on the mesh `source`.

    A `fresh` trial gets the stiffness of unloading.
    """
    own = source.onto(problem.mesh)(values)
    stations = problem.stations(own)
    mesh = problem.mesh if fresh else _mesh_with_edges(problem, stations, own)
    if mesh is not problem.mesh:
        problem = problem.on(mesh)
        own = source.onto(mesh)(values)
        stations = problem.stations(own)
    response = problem.response(stations, fresh)
    springs = _linear_springs(problem, own, spring_strains)
    return Trial(problem, packed(own), response, spring_strains, springs, problem.shearing(stations, response))


def _mesh_with_edges(problem: Problem, stations: Stations, values: Array) -> Mesh:
    """The problem's mesh, cut where the law jumps or kinks under these values, and where a foundation lets go."""
    mesh = problem.mesh
    functions = []
    edges = problem.law.edges(stations)
    if edges is not None:
        functions.append(edges)
    if mesh.discretization.shear_deformation:
        functions += problem.law.shear_edges(stations)
    if mesh.discretization.compression_only:
        functions.append(contact(mesh, values))
    if not functions:
        return mesh
    joined = functions[0] if len(functions) == 1 else np.concatenate(functions)
    return mesh.cut(*mesh.places(*cells.zeros(packed(joined))))


def contact(mesh: Mesh, values: Array) -> Array:
    """A function `(1, n)` that is zero where a foundation without tension lets go."""
    may_lift = mesh.discretization.elements.compression_only[mesh.elements]
    return np.asarray(_PER_MICROMETRE * values[None, DEFLECTION] * may_lift)


def _linear_springs(problem: Problem, values: Array, spring_strains: Array) -> tuple[LinearSprings, ...]:
    sets = []
    first = 0
    for name, springs in problem.springs.items():
        stations = springs.places.stations(problem.mesh)
        columns = slice(first, first + len(stations))
        response = springs.law.respond(problem.spring_forces(name, values)[:, stations], spring_strains[:, columns])
        sets.append(LinearSprings(name, stations, columns, response))
        first = columns.stop
    return tuple(sets)


def full_step(trial: Trial) -> Step:
    """Solve the linear structure of a trial. Its forces are in equilibrium, and its strains are compatible."""
    linear_structure = _linear_structure(trial)
    problem = trial.problem
    solution, links = _solve_with_strands(linear_structure, problem)
    values = np.zeros((ROWS, len(solution.shear)))
    values[FORCES] = solution.forces
    values[SHEAR] = solution.shear
    if solution.tendon_gains is not None:
        values[GAINS] = Ducts(problem.mesh).section_forces(solution.tendon_gains)
    if linear_structure.foundation_modulus is not None or linear_structure.geometry is not None:
        values[DEFLECTION] = solution.w
        values[SLOPE] = solution.slope
    unknowns = trial.response.strain_unknowns
    if unknowns is not None:
        values[SECTION_STRAINS] = unknowns.section_strains
        flexibility = packed(unknowns.flexibility, trial.law.flexibility.shape)
        _follow_the_forces(trial.law, flexibility, problem.strands is not None, values)
    spring_strains = trial.spring_strains.copy()
    for springs in trial.springs:
        unknowns = springs.response.strain_unknowns
        if unknowns is not None:
            forces = problem.spring_forces(springs.name, values)[:, springs.stations]
            spring_strains[:, springs.columns] = unknowns.following(forces)
    return Step(trial, solution, values, spring_strains, links)


@ArrayKernel
def _follow_the_forces(law: LinearLaw, flexibility: Array, with_gains: bool, values: Array) -> None:
    """Move the strain unknowns along their tangent, until they resist the forces of these values."""
    for i in each(values.shape[1]):
        N, M = section_forces(values, i, with_gains)
        lacking_N, lacking_M = unbalance(law, i, N, M)
        strain, curvature = apply(flexibility, i, lacking_N, lacking_M)
        values[STRAIN, i] += strain
        values[CURVATURE, i] += curvature


def _solve_with_strands(structure: LinearStructure, problem: Problem) -> tuple[Solution, LinkState | None]:
    """Solve again until each unbonded tendon is on the right line of its law: the elastic one, or that past yield."""
    solve = solve_divided if problem.options.safeguards.element_division else solve_with_links
    # Limit analysis has shown such a load to be carried, so a mechanism ends where one of its hinges locks.
    may_move_far = problem.patient and HINGES in problem.springs and not structure.forces_follow_displacements
    given = (problem.action, problem.link_histories, may_move_far)
    strands = problem.strands
    if strands is None:
        return solve(structure, *given)
    yielding = np.zeros(strands.stiffness.shape, dtype=bool)
    for _ in range(2 * len(yielding) + 1):
        tendons = replace(strands.springs(yielding), unloaded_points=_hinge_points(problem))
        solution, links = solve(replace(structure, tendons=tendons), *given)
        past_yield = strands.elastic_gains(solution.tendon_elongations) > strands.yield_gain
        if not problem.law.yields or (past_yield == yielding).all():
            break
        yielding = past_yield
    return solution, links


def _hinge_points(problem: Problem) -> range:
    """Which points of the linear structure are plastic hinges."""
    first = len(problem.points)
    for name, springs in problem.springs.items():
        if name == HINGES:
            return range(first, first + len(springs.places))
        first += len(springs.places)
    return range(0)


def _linear_structure(trial: Trial) -> LinearStructure:
    problem = trial.problem
    points = problem.points
    for springs, linear in zip(problem.springs.values(), trial.springs, strict=True):
        places = replace(springs.places, flexibility=linear.response.flexibility, opening=linear.response.offset)
        points = points.joined(places)
    geometry = None
    if problem.initial_slopes is not None:
        geometry = Geometry(trial.values[AXIAL], trial.values[SLOPE], problem.initial_slopes)
    return LinearStructure(
        problem.mesh,
        trial.response.flexibility,
        trial.response.offset,
        points,
        by_shear=trial.response.by_shear,
        foundation_modulus=problem.foundation_modulus(trial.values),
        geometry=geometry,
        shearing=trial.shearing,
    )


def face_strains(mesh: Mesh, values: Array) -> Array:
    """The strain at the bottom and at the top of each section, `(2, n)`."""
    return np.asarray(values[STRAIN] + values[CURVATURE] * faces(mesh.sections))


def strain_size(mesh: Mesh, strains: Array) -> Array:
    """Strain and curvature `(2, n)` as one curvature, `|kappa| + |eps| / depth`."""
    size: Array = np.abs(strains[1]) + np.abs(strains[0]) / mesh.sections.depth
    return size
