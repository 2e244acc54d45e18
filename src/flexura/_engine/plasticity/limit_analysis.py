"""The collapse load: the largest factor that any forces in equilibrium carry within the plastic limits.

It is a linear programme. A limit is imposed at a place, and as a tangent in N and M, only once a solution passes it
there, so hinges find their own places. The dual solution is the mechanism. See docs/theory/limit-analysis.md.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.errors import CapacityError, ConvergenceError
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import Points, turning
from flexura._engine.discretization.dofs import END, START
from flexura._engine.discretization.loads import IMPOSED_STRAINS, Action, joint_loads
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import AXIAL, FORCES, MOMENT, SECTION_FORCES, SHEAR
from flexura._engine.linear.solve import Solution, forces_along
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.links.limits import MovingLink, limits_of
from flexura._engine.links.table import links_of
from flexura._engine.plasticity.zones import SENSES, excesses, is_short_of_limit
from flexura._sections.capacity import plastic_limit, scale_of

_MAX_ROUNDS = 80
_FIRST_PLACES = np.array([0, 0.5, 1])  # in each cell, where the first round has limits
_SAMPLE_FROM = 30  # rounds, by which all that a quartic tells has settled
_SAMPLES = np.linspace(0, 1, 129)  # in a cell: a smooth peak between two of them is under 0.01 % higher

_LIFT_UNTIL = 50  # rounds, which leaves the rest to settle in
_OUT_OF_THE_WAY = 1e6  # times that scale

# How far a moment may pass its limit, over the section's scale.
_STEEL_TOLERANCE = 2e-7
_CONCRETE_TOLERANCE = 2e-5  # its peak moment is found by a search
_LAST_TOLERANCE = 1e-3  # when the rounds run out: the promised accuracy

# Parts that do not collapse could lie anywhere within their limits, and would touch new ones in every round.
# A small reward for keeping a reserve of strength holds them away.
_RESERVE_REWARD = 2e-6
_MAX_RESERVE = 0.3  # of the section's scale

_ENDLESS = 1e7  # times the load that would about use up a typical strength
_TURNS = 5e-4  # of the largest rotation: less is the trace that the reward leaves, and no hinge
_SOLVER_OPTIONS: Any = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_SOLVED = 0  # the statuses of SciPy's linprog
_INFEASIBLE = 2


@record
class Collapse:
    factor: float
    """On the growing load."""
    mechanism: Solution
    """The forces at collapse, and the motion. The largest hinge turns by 1, unless a link moves more."""
    hinges: Points
    """The plastic hinges, with their rotations."""
    links: tuple[MovingLink, ...]
    """The springs that yield, the supports that lift off and the bars that go slack in the mechanism."""


class _Checks(NamedTuple):
    """Places at which to impose the limit of one `sense`, as its tangent at the axial force `N`."""

    cell: Array
    place: Array
    sense: Array
    N: Array


class _Optimum(NamedTuple):
    factor: float
    action: Action
    start_forces: Array
    """`(elements, 3)`."""
    forces: Array
    """`(3, n)`."""
    openings: Array
    """`(2, limits)`: the extension and the rotation at each limit, to the scale of `displacements`."""
    displacements: Array
    """Of each degree of freedom, in the mechanism."""
    link_movements: Array
    """Of each link, to the same scale."""


def collapse(mesh: Mesh, constant: Action, growing: Action, interaction: bool) -> Collapse | None:
    """None if the growing load can grow without end. Springs count as rigid, up to the last point of a curve."""
    if not mesh.sections.has_strength.any() and mesh.discretization.structure.is_linear:
        return None
    programme = _Programme(mesh, constant, growing, interaction)
    if programme.load_size == 0:
        return None

    checks = _first_checks(mesh)
    tolerance = np.where(mesh.sections.has_concrete[::POINTS], _CONCRETE_TOLERANCE, _STEEL_TOLERANCE)
    for rounds in range(_MAX_ROUNDS):
        if len(checks.cell):
            programme.impose(checks)
        optimum = programme.solve()
        at_stations = excesses(mesh.sections, optimum.forces[SECTION_FORCES], interaction)
        excess, places = cells.peaks(at_stations.reshape(2, -1, POINTS) @ cells.COEFFICIENTS)
        if rounds >= _SAMPLE_FROM:
            for side, cell in np.argwhere(excess > tolerance):
                excess[side, cell], places[side, cell] = _sampled_peak(mesh, optimum, side, cell, interaction)
        side, cell = np.nonzero(excess > tolerance)
        if not len(cell) and not (rounds < _LIFT_UNTIL and programme.lift_false_limits(optimum)):
            break
        place = places[side, cell]
        checks = _Checks(cell, place, SENSES[side], _read(mesh, cell, place, optimum.forces[AXIAL]))
    if excess.max() > _LAST_TOLERANCE:
        raise ConvergenceError("the linear programme for the collapse load did not settle")
    if optimum.factor * programme.load_size > 0.99 * _ENDLESS:
        return None
    return _collapse_of(mesh, optimum, programme.cell, programme.place)


def _sampled_peak(mesh: Mesh, optimum: _Optimum, side: int, cell: int, interaction: bool) -> tuple[float, float]:
    """The greatest true excess in a cell, and its place.

    Where the strength kinks along a cell, the quartic through the stations shows an excess that no limit removes.
    """
    in_cell = np.full(len(_SAMPLES), cell)
    sections = mesh.discretization.sections_at(*mesh.places(in_cell, _SAMPLES))
    excess = excesses(sections, _read(mesh, in_cell, _SAMPLES, optimum.forces[SECTION_FORCES]), interaction)[side]
    return float(excess.max()), float(_SAMPLES[excess.argmax()])


def _first_checks(mesh: Mesh) -> _Checks:
    """Both senses, at the ends and the middle of every cell that has a strength."""
    with_strength = np.flatnonzero(mesh.sections.has_strength[::POINTS])
    cell, sense, place = np.meshgrid(with_strength, SENSES, _FIRST_PLACES, indexing="ij")
    return _Checks(cell.ravel(), place.ravel(), sense.ravel(), np.zeros(cell.size))


def _typical_moment(mesh: Mesh, action: Action) -> float:
    """A strength of the sections. If links alone have any, a moment of the loads."""
    has_strength = mesh.sections.has_strength
    if has_strength.any():
        return float(np.median(scale_of(mesh.sections)[has_strength]))
    discretization = mesh.discretization
    lever = np.where(discretization.dofs.is_rotation, 1.0, np.median(discretization.elements.span))
    return max(float(np.abs(joint_loads(discretization, action) * lever).max()), 1.0)


def _read(mesh: Mesh, cell: Array, place: Array, values: Array) -> Array:
    """Station values at places within cells."""
    _, middle = mesh.places(cell, 0.5)
    return mesh.reader(*mesh.places(cell, place), middle)(values)


class _Programme:
    """The linear programme, with the limits imposed so far.

    Its unknowns are `(N, M, V)` at the start of each element, minus the reserve of each element, and the load
    factor. They are scaled to be of order one: forces by a typical strength, and the factor by `load_size`.
    """

    def __init__(self, mesh: Mesh, constant: Action, growing: Action, interaction: bool) -> None:
        discretization = mesh.discretization
        self._mesh = mesh
        self._constant = constant
        self._growing = growing
        self._interaction = interaction

        count = len(discretization)
        self._force_columns = np.arange(3 * count).reshape(count, 3)
        self._reserve_columns = self._force_columns.size + np.arange(count)
        self._factor_column = self._force_columns.size + count
        self._size = self._factor_column + 1

        moment = _typical_moment(mesh, constant.plus(growing))
        force = moment / float(np.median(discretization.elements.span))
        self._force_units = np.full(3, force)
        self._force_units[MOMENT] = moment
        self._dof_units = np.where(discretization.dofs.is_rotation, moment, force)
        self._free = np.flatnonzero(~discretization.supported)

        self._constant_loads = joint_loads(discretization, constant) / self._dof_units
        growing_loads = joint_loads(discretization, growing) / self._dof_units
        in_members = growing.forces[SECTION_FORCES].T / self._force_units[SECTION_FORCES]
        self._links = links_of(discretization)
        on_dofs = growing_loads[np.append(self._free, self._links.dofs)]
        self.load_size = max(np.abs(on_dofs).max(initial=0.0), np.abs(in_members).max())
        on_all_dofs = self._equilibrium_matrix(growing_loads / (self.load_size or 1.0))
        self._equilibrium = on_all_dofs[self._free]

        self.cell = np.zeros(0, dtype=int)  # of each limit
        self.place = np.zeros(0)
        self._normals = np.zeros((2, 0))
        self._strengths = np.zeros(0)
        self._limit_rows: list[Any] = []

        self._link_limits = list(limits_of(self._links))
        self._link_rows: list[Any] = []
        self._link_strengths: list[float] = []
        for limit in self._link_limits:
            row, constant_force = self._link_force(limit.number, on_all_dofs)
            self._link_rows.append(limit.sense * row)
            self._link_strengths.append(limit.strength / self._link_unit(limit.number) - limit.sense * constant_force)

    def _link_unit(self, number: int) -> float:
        return float(self._force_units[MOMENT if self._links.each[number].turns else AXIAL])

    def _link_force(self, number: int, on_all_dofs: Any) -> tuple[Any, float]:
        """The scaled force of a link: its row of the matrix, and what the constant loads add."""
        from scipy.sparse import coo_matrix

        links = self._links
        if number < len(links.dofs):
            return on_all_dofs[links.dofs[number]], self._constant_loads[links.dofs[number]]
        point = number - len(links.dofs)
        force = links.rows[point]
        (station,) = links.places.take(np.array([point])).stations(self._mesh)
        columns = self._force_columns[links.places.element[point]]
        unit = self._link_unit(number)
        row = np.zeros((1, self._size))
        row[0, columns[force]] = 1.0
        if force == MOMENT:
            row[0, columns[SHEAR]] = self._mesh.reach[station] * self._force_units[SHEAR] / unit
        row[0, self._factor_column] = self._growing.forces[force, station] / unit / (self.load_size or 1.0)
        return coo_matrix(row), self._constant.forces[force, station] / unit

    def _equilibrium_matrix(self, growing_loads: Array) -> Any:
        """What the unknowns do to each degree of freedom."""
        from scipy.sparse import coo_matrix

        discretization = self._mesh.discretization
        to_joint = discretization.transformations.to_joint
        along_element = discretization.rigid[:, FORCES, FORCES]
        on_joints = np.concatenate([to_joint[:, START], -to_joint[:, END] @ along_element], axis=1)
        dofs = discretization.elements.dofs[:, :, None]
        scaled = on_joints * self._force_units / self._dof_units[dofs]

        count = len(growing_loads)
        entries = np.append(scaled, growing_loads)
        rows = np.append(np.broadcast_to(dofs, scaled.shape), np.arange(count))
        force_columns = np.broadcast_to(self._force_columns[:, None], scaled.shape)
        columns = np.append(force_columns, np.full(count, self._factor_column))
        return coo_matrix((entries, (rows, columns)), shape=(count, self._size)).tocsr()

    def impose(self, checks: _Checks) -> None:
        """Adds, for each check, the limit `normal @ (N, M) + reserve <= strength`."""
        from scipy.sparse import coo_matrix

        mesh = self._mesh
        count = len(checks.cell)
        element, share = mesh.places(checks.cell, checks.place)
        sections = mesh.discretization.sections_at(element, share)
        limit = plastic_limit(sections, checks.N, checks.sense, self._interaction)
        scale = scale_of(sections)
        normal = checks.sense / scale * np.array([-limit.slope, np.ones(count)])

        loads = np.array([self._constant.forces[SECTION_FORCES], self._growing.forces[SECTION_FORCES]])
        of_constant, of_growing = (normal * _read(mesh, checks.cell, checks.place, loads)).sum(axis=1)
        of_start_forces = np.zeros((3, count))
        of_start_forces[SECTION_FORCES] = normal
        of_start_forces[SHEAR] = normal[MOMENT] * (share * mesh.discretization.elements.length[element])

        entries = np.vstack(
            [of_start_forces * self._force_units[:, None], -np.ones(count), of_growing / self.load_size]
        )
        factor_column = np.full(count, self._factor_column)
        columns = np.vstack([self._force_columns[element].T, self._reserve_columns[element], factor_column])
        rows = np.broadcast_to(np.arange(count), columns.shape)
        matrix = coo_matrix((entries.ravel(), (rows.ravel(), columns.ravel())), shape=(count, self._size))
        self._limit_rows.append(matrix)
        self._strengths = np.append(self._strengths, checks.sense * limit.at_zero / scale - of_constant)
        self._normals = np.hstack([self._normals, normal])
        self.cell = np.append(self.cell, checks.cell)
        self.place = np.append(self.place, checks.place)

    def lift_false_limits(self, optimum: _Optimum) -> bool:
        """Lifts the limits at which the mechanism turns short of the true strength, and tells whether there were any.

        A tangent cuts in like that where the limit of concrete is not convex.
        """
        mesh = self._mesh
        rotations = np.abs(optimum.openings[MOMENT])
        turns = rotations > _TURNS * rotations.max(initial=0.0)
        suspects = np.flatnonzero(turns & mesh.sections.has_concrete[POINTS * self.cell])
        if not (self._interaction and len(suspects)):
            return False
        cell = self.cell[suspects]
        place = self.place[suspects]
        sections = mesh.discretization.sections_at(*mesh.places(cell, place))
        forces = _read(mesh, cell, place, optimum.forces[SECTION_FORCES])
        cuts_in = is_short_of_limit(sections, forces, self._normals[MOMENT, suspects], interaction=True)
        self._strengths[suspects[cuts_in]] = _OUT_OF_THE_WAY
        return bool(cuts_in.any())

    def solve(self) -> _Optimum:
        from scipy.optimize import linprog
        from scipy.sparse import vstack

        cost = np.zeros(self._size)
        cost[self._reserve_columns] = _RESERVE_REWARD
        cost[self._factor_column] = -1.0
        bounds: Any = np.tile([-np.inf, np.inf], (self._size, 1))
        bounds[self._reserve_columns] = -_MAX_RESERVE, 0.0
        bounds[self._factor_column] = 0.0, _ENDLESS
        limits: Any = vstack(self._limit_rows + self._link_rows)
        found = linprog(
            cost,
            A_ub=limits,
            b_ub=np.append(self._strengths, self._link_strengths),
            A_eq=self._equilibrium,
            b_eq=-self._constant_loads[self._free],
            bounds=bounds,
            method="highs-ds",
            options=_SOLVER_OPTIONS,
        )
        if found.status == _INFEASIBLE:
            raise CapacityError("the constant loads alone are more than the structure carries", 0.0)
        if found.status != _SOLVED or found.x is None:
            raise ConvergenceError(f"the linear programme for the collapse load failed: {found.message}")

        factor = float(found.x[self._factor_column] / self.load_size)
        action = self._constant.plus(self._growing, factor)
        start_forces = found.x[self._force_columns] * self._force_units
        # The multipliers of the limits are the plastic flow, and those of equilibrium the displacements.
        of_sections, of_links = np.split(-np.asarray(found.ineqlin.marginals), [len(self._strengths)])
        openings = of_sections * self._normals
        link_movements = np.zeros(len(self._links))
        for limit, flow in zip(self._link_limits, of_links, strict=True):
            link_movements[limit.number] += limit.sense * flow / self._link_unit(limit.number)
        displacements = np.zeros(len(self._dof_units))
        displacements[self._free] = -found.eqlin.marginals / self._dof_units[self._free]
        displacements[self._links.dofs], _ = self._links.split(link_movements)
        forces = forces_along(self._mesh, start_forces, action)
        return _Optimum(factor, action, start_forces, forces, openings, displacements, link_movements)


def _collapse_of(mesh: Mesh, optimum: _Optimum, cell: Array, place: Array) -> Collapse:
    """The hinges and the links that move. `cell` and `place` are those of the limits."""
    links = links_of(mesh.discretization)
    span = mesh.discretization.elements.span.max()
    as_rotations = np.abs(optimum.link_movements) / [1.0 if link.turns else span for link in links.each]
    rotations = np.abs(optimum.openings[MOMENT])
    largest = np.append(rotations, as_rotations).max()
    turns = rotations > _TURNS * largest
    places = turning(*mesh.places(cell[turns], place[turns]))
    hinges = replace(places, before=place[turns] == 1, opening=optimum.openings[:, turns] / largest)

    movements = optimum.link_movements / largest * (as_rotations > _TURNS * largest)
    moving = tuple(MovingLink(links.each[number], float(movements[number])) for number in np.flatnonzero(movements))
    _, in_members = links.split(movements)
    points = hinges.joined(replace(links.places, opening=links.openings(in_members)))
    mechanism = _mechanism(mesh, optimum._replace(displacements=optimum.displacements / largest), points)
    return Collapse(optimum.factor, mechanism, hinges, moving)


def _mechanism(mesh: Mesh, optimum: _Optimum, points: Points) -> Solution:
    """The optimum as the solution of a rigid structure that opens at these points."""
    discretization = mesh.discretization
    displacements = optimum.displacements
    finer = mesh.cut(points.element, points.share)
    onto = mesh.onto(finer)
    forces = onto(optimum.forces)
    no_strain = np.zeros((2, POINTS * len(finer)))
    along = onto(optimum.action.along).copy()
    along[IMPOSED_STRAINS] = 0.0  # a temperature has no part in the mechanism
    carried_forces = (discretization.rigid[:, FORCES, FORCES] @ optimum.start_forces[:, :, None])[:, :, 0]
    return Solution(
        linear_structure=LinearStructure(finer, np.array([no_strain, no_strain]), no_strain, points),
        action=replace(optimum.action, along=along),
        displacements=displacements,
        starts=np.hstack([discretization.start_displacements(displacements), optimum.start_forces]),
        ends=carried_forces + optimum.action.ends.T,
        forces=forces[SECTION_FORCES],
        shear=forces[SHEAR],
        strains=no_strain,
    )
