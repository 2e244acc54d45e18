"""One load step as the solver sees it, and the state that it leaves."""

from collections.abc import Iterator, Mapping
from dataclasses import field, replace
from functools import partial
from typing import Protocol, Self

import numpy as np

from flexura._core.arrays import Array, any_, matvec
from flexura._core.lazy import cached_property, changed
from flexura._core.records import record
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import Points, given_points
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Action, Loading, no_action
from flexura._engine.discretization.mesh import Mesh, first_mesh
from flexura._engine.linear.solve import Solution
from flexura._engine.linear.structure import LinearStructure, Shearing
from flexura._engine.linear.unbonded import Ducts
from flexura._engine.links.solve import solve_with_links
from flexura._engine.links.state import LinkHistories, LinkState
from flexura._engine.links.table import links_of
from flexura._engine.nonlinear.options import NORMAL, SolverOptions
from flexura._engine.nonlinear.record import Iteration
from flexura._engine.nonlinear.rows import DEFLECTION, FORCES, GAINS, ROWS, SECTION_STRAINS, SHEAR
from flexura._engine.nonlinear.shear import shearing_at
from flexura._engine.nonlinear.strands import Strands, strand_checks, strands_of
from flexura._laws.base import Law
from flexura._laws.history import DeferredHistory, History, map_stations, resolved
from flexura._laws.response import Response
from flexura._laws.stations import Run, Stations
from flexura._sections.table import SectionTable

# The names of the sets of springs.
CRACKS = "cracks"
HINGES = "hinges"

SMALL_SLOPE = 0.2  # rad: a slope whose cosine is 2 % short of 1
_LIFTED = 1e-12  # of a foundation's stiffness. This trace keeps a trial solvable that has lifted too much


class SpringLaw(Protocol):
    """The law of points that open by themselves, such as cracks and plastic hinges. Arrays are `(2, springs)`."""

    def respond(self, forces: Array, section_strains: Array) -> Response:
        """The extension and rotation, made linear at these forces (N, M)."""

    def unloading(self, forces: Array) -> Array:
        """Flexibility `(2, 2, springs)` for a small step back, and forward again."""

    def recorded(self, forces: Array, section_strains: Array) -> Self:
        """The law with this state in its history."""


@record
class NonlinearSprings:
    """Springs that share one law."""

    places: Points
    law: SpringLaw
    section_strains: Array
    """`(2, springs)`: the law's own unknowns, if it has any. The iteration starts from them and updates them."""


@record
class Problem:
    """A structure, what it has been through, and the load to which it is taken."""

    law: Law
    mesh: Mesh
    history: History
    action: Action

    points: Points
    """Discontinuities that do not depend on the solution, such as given cracks and semi-rigid joints."""

    springs: Mapping[str, NonlinearSprings] = field(default_factory=dict)
    """Those that do, in sets by name. Springs at one place act in series."""

    link_histories: LinkHistories = field(default_factory=dict)
    """What the springs that follow a curve remember."""

    initial_slopes: Array | None = None
    """Of the unloaded structure, if equilibrium is taken on the deflected one."""

    patient: bool = False
    """Whether to iterate on where a smaller load step would be the quicker way."""

    options: SolverOptions = NORMAL

    strands: Strands | None = None
    """The steel of the unbonded tendons. Without it they keep their forces."""

    @property
    def second_order(self) -> bool:
        """Whether equilibrium is taken on the deflected structure."""
        return self.initial_slopes is not None

    @cached_property
    def sections(self) -> SectionTable:
        """At the stations, with the modulus that the law works with."""
        return self.law.prepared(self.mesh.sections)

    def section_forces(self, trial: Array) -> Array:
        """The forces `(2, n)` that a `response` answers to: those of equilibrium, and of unbonded tendons' gains."""
        return trial[FORCES] if self.strands is None else trial[FORCES] + trial[GAINS]

    def spring_forces(self, name: str, trial: Array) -> Array:
        """The same for a set of springs. The strength of a plastic hinge has its tendons as they were anchored."""
        return trial[FORCES] if name == HINGES else self.section_forces(trial)

    def stations(self, trial: Array) -> Stations:
        """A trial as the law sees it. Tendons add their prestress to the forces of equilibrium."""
        run = Run(self.mesh, trial[SHEAR], POINTS)
        forces = self.section_forces(trial)
        if self.mesh.discretization.tendon_table is not None:
            forces = forces + self.sections.prestress
        return Stations(self.sections, self.history, forces, trial[SECTION_STRAINS], run)

    def response(self, stations: Stations, first: bool = False) -> Response:
        """The law made linear, in terms of the `section_forces`. The `first` of a step is that of unloading."""
        response = self.law.first(stations) if first else self.law.respond(stations)
        if self.mesh.discretization.tendon_table is None:
            return response
        return response.shifted(self.sections.prestress)

    def shearing(self, stations: Stations, response: Response) -> Shearing | None:
        """The shear strain made linear, to go with that `response`; None without shear deformation."""
        if not self.mesh.discretization.shear_deformation:
            return None
        return shearing_at(self.mesh, self.law, stations, response)

    def foundation_modulus(self, trial: Array) -> Array | None:
        """The foundation's stiffness at each station. A cell whose middle has lifted has all but none."""
        mesh = self.mesh
        if not mesh.discretization.has_foundation:
            return None
        elements = mesh.discretization.elements
        middle_presses = trial[DEFLECTION, POINTS // 2 :: POINTS] >= 0
        touching = np.repeat(middle_presses, POINTS) | ~elements.compression_only[mesh.elements]
        modulus: Array = elements.foundation_modulus[mesh.elements] * np.where(touching, 1.0, _LIFTED)
        return modulus

    def on(self, mesh: Mesh, action: Action | None = None) -> "Problem":
        """The same on a finer mesh, under its own action or another on that mesh."""
        if mesh is self.mesh:
            return self if action is None else changed(self, action=action)
        onto = self.mesh.onto(mesh)
        return changed(
            self,
            mesh=mesh,
            history=map_stations(onto, self.history),
            action=self.action.carried(onto) if action is None else action,
            initial_slopes=None if self.initial_slopes is None else onto(self.initial_slopes),
        )

    def with_springs(self, name: str, springs: NonlinearSprings, cut: bool = True) -> "Problem":
        """With one set of springs added or replaced. Unless they are there already, cells are `cut` to end at them."""
        problem = self.on(self.mesh.cut(springs.places.element, springs.places.share)) if cut else self
        return changed(problem, springs={**self.springs, name: springs})

    def without_springs(self, name: str) -> "Problem":
        return changed(self, springs={key: springs for key, springs in self.springs.items() if key != name})


@record
class SolverState:
    """Where an iteration ended, or a structure at rest, which has no solution yet."""

    problem: Problem

    trial: Array
    """`(ROWS, n)`, with the rows of `rows.py`."""

    solution: Solution | None
    """The last linear solve."""

    converged: Array
    """By variant."""

    exhausted: Array
    """By variant: whether a section is past what it can carry, or the links give way."""

    stable: bool = True

    iterations: tuple[Iteration, ...] = ()
    """The record of the Newton iteration that ended here."""

    links: LinkState | None = None
    """The springs with curves, supports that lift off and bars that go slack, if there are any."""

    @property
    def sound(self) -> Array:
        """By variant: whether the structure carries the load."""
        sound: Array = self.converged & ~self.exhausted & self.stable
        return sound

    @cached_property
    def stations(self) -> Stations:
        return self.problem.stations(self.trial)

    @property
    def forces(self) -> Array:
        """N and M of equilibrium, `(2, n)`."""
        return self.trial[FORCES]

    @property
    def shear(self) -> Array:
        shear: Array = self.trial[SHEAR]
        return shear

    @property
    def foundation_modulus(self) -> Array | None:
        """By station, where the structure touches its foundation."""
        return self.problem.foundation_modulus(self.trial)

    @property
    def tendon_forces(self) -> Array:
        """`(tendons, n)`."""
        assert self.solution is not None
        forces = self.problem.law.bar_forces(self.stations, self.solution.strains)
        tendons = len(self.problem.mesh.discretization.structure.tendons)
        return forces[len(forces) - tendons :] + self.tendon_gains

    @property
    def tendon_gains(self) -> Array:
        """`(tendons, n)`: what unbonded tendons have gained since they were anchored, and zero for the others."""
        mesh = self.problem.mesh
        gains = np.zeros((len(mesh.discretization.structure.tendons), len(mesh.elements)))
        if self.solution is not None and self.solution.tendon_gains is not None:
            ducts = Ducts(mesh)
            gains[ducts.rows] = ducts.along(self.solution.tendon_gains)
        return gains

    def spring_forces(self, name: str) -> Array:
        """N and M `(2, springs)` of one set."""
        return self.forces[:, self.problem.springs[name].places.stations(self.problem.mesh)]

    def _felt_by_springs(self, name: str) -> Array:
        stations = self.problem.springs[name].places.stations(self.problem.mesh)
        return self.problem.spring_forces(name, self.trial)[:, stations]

    def spring_openings(self, name: str) -> Array:
        """Extension and rotation `(2, springs)` of one set, in a state that comes straight from `solve_step`."""
        assert self.solution is not None
        first = len(self.problem.points)
        for key, springs in self.problem.springs.items():
            if key == name:
                return self.solution.openings[:, first : first + len(springs.places)]
            first += len(springs.places)
        raise KeyError(name)

    def validity_checks(self) -> Iterator[tuple[Array, str]]:
        """Ratios that should stay below 1, each with its warning: those of the law, and of small displacements."""
        yield from self.problem.law.validity_checks(self.stations)
        catalogue, columns = self.problem.sections.origin
        given = catalogue.overall.given_Mp[columns]
        if any_(given) and not self.problem.law.forms_hinges:
            text = 'the moment reaches {:.2f} times Mp, at which only the hinge laws yield; use law = "hinge"'
            yield np.abs(self.forces[1]) / np.where(given > 0, given, np.inf), text
        if self.solution is not None:
            yield slope_check(self.solution)
            if self.problem.strands is not None and self.solution.mesh is self.problem.mesh:
                yield from strand_checks(self.problem.mesh, self.tendon_forces, self.problem.law.yields)

    def small_flexibility(self) -> Array:
        """Of the stations `(2, 2, n)`, for a small unloading and reloading."""
        return self.problem.law.unloading(self.problem.law.reloaded(self.stations))

    def small_shearing(self) -> Shearing | None:
        """Likewise in shear; None without shear deformation."""
        if not self.problem.mesh.discretization.shear_deformation:
            return None
        law = self.problem.law
        softening = law.shear_softening(law.reloaded(self.stations))
        return Shearing.elastic(softening * self.problem.sections.shear_flexibility)

    def small_steps(self) -> LinearStructure:
        """The linear structure that a small unloading and reloading meets. Open gaps stay open."""
        closed = self.small_steps_with_gaps_closed()
        return closed if self.links is None else self.links.unloading(closed)

    def in_first_order(self, action: Action, with_prestress: bool = False) -> Solution:
        """The answer to a load on this mesh under the stiffness of unloading, with the links by their own laws."""
        structure = self.small_steps_with_gaps_closed()
        if with_prestress and self.problem.mesh.discretization.tendon_table is not None:
            structure = replace(structure, offset=matvec(structure.flexibility, self.problem.sections.prestress))
        solution, _ = solve_with_links(structure, action, self.problem.link_histories)
        return solution

    def small_steps_with_gaps_closed(self) -> LinearStructure:
        points = self.problem.points
        for name, springs in self.problem.springs.items():
            unloading = springs.law.unloading(self._felt_by_springs(name))
            points = points.joined(replace(springs.places, flexibility=unloading))
        if len(points):
            points = replace(points, opening=0 * points.opening)
        flexibility = self.small_flexibility()
        no_offset = 0 * flexibility[0]
        return LinearStructure(
            self.problem.mesh,
            flexibility,
            no_offset,
            points,
            foundation_modulus=self.foundation_modulus,
            shearing=self.small_shearing(),
            tendons=None if self.problem.strands is None else self.problem.strands.for_small_steps(),
        )

    def recorded(self) -> "SolverState":
        """The state with this load committed to the history of the sections and the springs."""
        committed = {}
        for name, springs in self.problem.springs.items():
            law = springs.law.recorded(self._felt_by_springs(name), springs.section_strains)
            committed[name] = replace(springs, law=law)
        history = DeferredHistory(partial(self.problem.law.commit, self.stations))
        problem = changed(self.problem, history=history, springs=committed, link_histories=self.link_histories)
        if problem.strands is not None and problem.law.yields and self.solution is not None:
            problem = changed(problem, strands=problem.strands.recorded(self.solution.tendon_elongations))
        return changed(self, problem=problem)

    @property
    def link_histories(self) -> LinkHistories:
        """With this load on record."""
        return self.problem.link_histories if self.links is None else self.links.histories

    def step(self, loading: Loading) -> tuple[Problem, Action]:
        """The problem of going to another load, and the present load on that problem's mesh."""
        history = resolved(self.problem.history)  # or deferred histories would nest without end
        problem = changed(self.problem, history=history)
        problem = problem.on(problem.mesh.cut(*loading.edges()))
        return changed(problem, action=loading.on(problem.mesh, problem.law.part_stiffnesses)), problem.action

    def under(self, law: Law) -> "SolverState":
        """The state, to be loaded further in first order under a law that can read its history."""
        problem = changed(self.problem, law=law, initial_slopes=None)
        history = law.resume(problem.sections, problem.history)
        return changed(self, problem=changed(problem, history=history))

    def cut(self, element: Array, share: Array) -> "SolverState":
        """The same state on a mesh with more edges."""
        mesh = self.problem.mesh.cut(element, share)
        return changed(self, problem=self.problem.on(mesh), trial=self.problem.mesh.onto(mesh)(self.trial))

    def within(self, discretization: Discretization) -> "SolverState":
        """The same state in a structure of the same elements, with other tendons, supports or hinges."""
        mesh = Mesh(discretization, self.problem.mesh.element, self.problem.mesh.start)
        return changed(self, problem=changed(self.problem, mesh=mesh))

    def repeated(self, count: int) -> "SolverState":
        """A batch of copies of a state that has no nonlinear springs."""
        problem = self.problem
        discretization = problem.mesh.discretization.repeated(count)
        batch = Problem(
            problem.law,
            problem.mesh.repeated(discretization),
            map_stations(lambda values: np.tile(values, count), problem.history),
            problem.action.repeated(count),
            given_points(discretization),
            options=problem.options,
            strands=problem.strands,
        )
        converged = np.tile(self.converged, count)
        exhausted = np.tile(self.exhausted, count)
        return SolverState(batch, np.tile(self.trial, count), None, converged, exhausted)


def slope_check(solution: Solution) -> tuple[Array, str]:
    """The validity check of small displacements."""
    text = f"the axis turns by more than {SMALL_SLOPE} rad, but displacements are taken as small"
    return np.abs(solution.slope) / SMALL_SLOPE, text


def at_rest(discretization: Discretization, law: Law, options: SolverOptions = NORMAL) -> SolverState:
    """The structure before any load."""
    points = given_points(discretization)
    cells_per_span = 1 if law.linear else law.cells
    mesh = first_mesh(discretization, cells_per_span).cut(points.element, points.share)
    if not discretization.structure.is_linear:
        places = links_of(discretization).places
        mesh = mesh.cut(places.element, places.share)
    history = law.initial_history(law.prepared(mesh.sections))
    problem = Problem(law, mesh, history, no_action(mesh), points, options=options, strands=strands_of(mesh))
    trial = np.zeros((ROWS, POINTS * len(mesh)))
    no_variant = np.zeros(discretization.variants, dtype=bool)
    return SolverState(problem, trial, None, converged=~no_variant, exhausted=no_variant)
