"""A structure on its way through time. Each step is one load step of the solver, under the law of that step.

The past is kept on cells that never change, and only in the Kelvin units, so memory does not grow with the steps.
"""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Self

import numpy as np

from flexura._core.arrays import Array, packed
from flexura._core.errors import AnalysisError
from flexura._core.jit import ArrayKernel
from flexura._core.lazy import changed, copied
from flexura._core.loops import each
from flexura._core.units import DAY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.linear.kinematics import free_motions, refuse_loose_load, refuse_mechanism
from flexura._engine.nonlinear.at_once import solve_at_once
from flexura._engine.nonlinear.diagnosis import diagnose
from flexura._engine.nonlinear.load_stepping import Progress, advance
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._engine.nonlinear.shear import carried_by_tendons
from flexura._engine.time.crack_fronts import CrackFronts, crack_fronts
from flexura._engine.time.fixed_cells import bare_faces, unloaded
from flexura._engine.time.parts import CreepingParts, PartsStep, without
from flexura._engine.time.shear import CreepingShear
from flexura._engine.time.staging import StagedLoads, change_supports, close_hinges, in_other_axes
from flexura._engine.time.tendons import RelaxingTendons
from flexura._engine.time.timeline import Causes, Places, TimePoint, concretes, stress_levels
from flexura._engine.time.trend import Trend
from flexura._laws.viscoelastic.history import ViscousHistory
from flexura._laws.viscoelastic.uncracked import Viscous
from flexura._materials.ageing import Ageing
from flexura._model.stages import Stage
from flexura._model.tendons import POST
from flexura._sections.table import SectionTable


class CreepingStructure:
    """Times are in s, on the clock of the stages' ages."""

    def __init__(
        self,
        discretization: Discretization,
        law: Viscous,
        causes: Causes,
        start: float,
        options: SolverOptions,
        absent: Collection[str] = (),
        ageings: Callable[[SectionTable], list[tuple[Places, Ageing]]] | None = None,
    ) -> None:
        """`absent` names the parts that later stages add. `ageings` gives concretes in place of the model's own."""
        self.law = law
        self.causes = causes
        self.time = start
        # The last state twice: on the fixed cells with its history, and on the cells that the solver cut for it.
        self._state = unloaded(discretization, law, options, absent)
        self.solved = self._state

        mesh = self._state.problem.mesh
        self.loads = StagedLoads(mesh)
        self._tendons = RelaxingTendons(mesh)
        self._ageings = ageings(mesh.sections) if ageings else concretes(discretization.structure, mesh.sections)
        self.parts = CreepingParts(law.plane_count(mesh.sections), causes)
        self._shear = CreepingShear(mesh.sections, causes) if discretization.shear_deformation else None
        self._joined_at: Array | None = None  # (planes, 2, parts, n): the strains at which the parts joined
        self._absent = frozenset(absent)
        if absent:
            self._state = self._state.within(without(self.discretization, absent))
            problem = self._state.problem
            self._put_on_record(law.before_joining(problem.sections, ViscousHistory.of(problem.history)))
        self._start_creeping(self._state.problem.sections.parts.area > 0)
        self._bare_at_first = bare_faces(self._state.problem.mesh) & (not law.linear)
        self._fronts: CrackFronts | None = None

        self._mean_strains = np.zeros((2, len(mesh.sections)))
        self._stress = np.zeros((2, *mesh.sections.parts.E.shape))  # of each uncracked part: at the axis, and its slope
        self._displacements = np.zeros(discretization.dofs.count)
        self._trials = Trend.beginning(start, self._state.trial)

    @property
    def discretization(self) -> Discretization:
        return self._state.problem.mesh.discretization

    @property
    def has_cracks_at_a_bare_face(self) -> bool:
        return self._fronts is not None

    def enter(self, stage: Stage, stressed: Collection[str]) -> None:
        """Make the changes of a stage, all at once. `stressed` names the tendons that it stresses."""
        if stage.close or stage.supports:
            self._change_structure(stage)
        built = without(self.discretization, self._absent.difference(stage.add)) if stage.add else None
        if self.causes.loads and (stage.loads is not None or stage.add):
            weighed = self._state if built is None else self._state.within(built)
            factors = self.loads.factors if stage.loads is None else stage.loads
            self.loads.change_to(factors, weighed.problem.mesh, self.time)
        self._refuse_mechanism()

        tendons = self.discretization.structure.tendons
        for tendon in tendons:
            if tendon.name in stage.remove:
                self._tendons.remove(tendon)
        pulled = [tendon for tendon in tendons if self.causes.tendons and tendon.name in stressed]
        # A pretensioned tendon is bonded before it is released, a post-tensioned one after it is anchored.
        for tendon in pulled:
            self._tendons.stress(tendon)
            if tendon.stressing != POST:
                self._tendons.bond(tendon, self._mean_strains)
        self.step_to(self.time)
        for tendon in pulled:
            if tendon.stressing == POST:
                self._tendons.bond(tendon, self._mean_strains)
        if built is not None:
            self._absent = self._absent.difference(stage.add)
            self._join(built)

    def load(self, factors: Mapping[str, float]) -> None:
        """Go over to other loads at once."""
        if self.causes.loads:
            self.loads.change_to(factors, self._state.problem.mesh, self.time)
            self._refuse_mechanism()
        self.step_to(self.time)

    def branch(self) -> Self:
        """A copy that goes on by itself. Only the tendons change their arrays in place."""
        other = copied(self)
        other.loads = copied(self.loads)
        other._tendons = self._tendons.branch()
        other._shear = None if self._shear is None else copied(self._shear)
        return other

    def go_back_to(self, earlier: Self) -> None:
        """Undo all that has happened since that `branch` was made, which is used up."""
        vars(self).update(vars(earlier))

    def law_at(self, time: float) -> Viscous:
        """The law of the step that ends at this time."""
        return self.law

    @property
    def law_settles_at(self) -> float:
        """The time from which that law stays the same."""
        return -math.inf

    def step_to(self, end: float, on_the_way: bool = False) -> None:
        """Take one step of time, which may be of no length. No result is read from one that is only `on_the_way`."""
        if self.causes.relaxation:
            self._tendons.relax(self.time, end, self._mean_strains)
        self.law = self.law_at(end)
        step, history = self._set_up(end)
        action = self.loads.at(end)
        before = self._state.problem
        problem = changed(before, law=self.law, history=history, action=action, strands=self._tendons.strands)
        has_enough_cells = self.solved.problem.mesh is problem.mesh
        solved = solve_at_once(problem, self._state) if on_the_way and has_enough_cells else None
        self.solved = solved or self._solve(problem, end)
        self._commit(problem, step)
        self._trials = self._trials.then(end, self._state.trial)
        self.time = end

    def levels(self) -> Array:
        """N, M and each part's stress at a face, each as the strain that it causes at once."""
        sections = self._state.problem.sections
        parts = sections.parts
        levels = np.empty((2 + len(parts), len(sections)))
        _fill_levels(
            packed(self._state.forces),
            packed(sections.flexibility),
            packed(sections.bottom),
            packed(self._stress),
            packed(parts.E),
            packed(parts.area),
            levels,
        )
        return levels

    def time_point(self) -> TimePoint:
        parts = self.law.part_stresses(self.solved.stations, stress_levels(self.discretization.structure))
        return TimePoint(self.solved, parts, self.solved.tendon_forces)

    def _change_structure(self, stage: Stage) -> None:
        discretization, kinks = close_hinges(self.discretization, stage, self._displacements)
        discretization, is_new = change_supports(discretization, stage)
        old_axes = self.discretization.axes
        self._displacements = discretization.axes.to_own(old_axes.to_global(self._displacements))
        self.loads.turn_to(discretization.axes)
        self.loads.seat_supports(is_new, self._displacements, self.time)
        state = self._state.within(discretization)
        action = in_other_axes(state.problem.action, old_axes, discretization.axes)
        self._tendons.pass_over(kinks)
        problem = changed(state.problem, action=action, points=state.problem.points.joined(kinks))
        self._state = changed(state, problem=problem)

    def _refuse_mechanism(self) -> None:
        motions = free_motions(self.discretization)
        try:
            refuse_mechanism(motions)
            refuse_loose_load(motions, self.loads.sudden)
        except AnalysisError as error:
            raise _dated(error, self.time) from None

    def _set_up(self, end: float) -> tuple[PartsStep, ViscousHistory]:
        """The step of the parts up to the time `end`, and the history that tells the law of it."""
        problem = self._state.problem
        step = self.parts.step_to(end, problem.sections, self._origins())
        history = changed(ViscousHistory.of(problem.history), concrete=step.concrete, tendons=self._tendons.in_step())
        if self._shear is not None:
            history = changed(history, shear=self._shear.step_to(end))
        return step, history

    def _origins(self) -> Array | None:
        expansion = self.loads.unequal_expansion
        if expansion is None:
            return self._joined_at
        if self._joined_at is None:
            return expansion[None].repeat(self.parts.planes, axis=0)
        return np.asarray(self._joined_at + expansion)

    def _join(self, built: Discretization) -> None:
        """Go on in a structure with more parts, which are free of stress as it stands."""
        self.step_to(self.time)  # so that the law on record is the one with the tendons as they are grouted
        before = self._state.stations
        strains = self.law.concrete_strains(before)
        self._state = self._state.within(built)
        joins = (self._state.problem.sections.parts.area > 0) & (before.sections.parts.area == 0)
        variants = self._state.problem.mesh.variants
        restart = self.law.restart(before, self._state.problem.sections, variants)
        if restart is not None:
            strains = restart.of(strains)
            self.parts = self.parts.restarted(restart)
            self._joined_at = None if self._joined_at is None else restart.of(self._joined_at)
        if self.loads.unequal_expansion is not None:
            strains = strains - self.loads.unequal_expansion
        self._joined_at = np.where(joins, strains, 0.0 if self._joined_at is None else self._joined_at)
        self._start_creeping(joins)
        self._put_on_record(self._set_up(self.time)[1])
        self._put_on_record(self.law.after_joining(before, self._state.stations, variants))

    def _start_creeping(self, joins: Array) -> None:
        self.parts = self.parts.joined_by(self._ageings, joins, self.time)
        if self._shear is not None:
            self._shear.join(self._state.problem.sections, self._ageings, joins, self.time)

    def _put_on_record(self, history: ViscousHistory) -> None:
        self._state = changed(self._state, problem=changed(self._state.problem, history=history))

    def _solve(self, problem: Problem, end: float) -> SolverState:
        start = changed(self._state, problem=changed(self._state.problem, law=problem.law, history=problem.history))
        if self._fronts is not None:
            problem = self._fronts.sharpen(problem)
            start = self._fronts.sharpen_state(start)
        begun = None
        if end > self.time:  # it goes on from the forces that their trend leads to, which saves iterations
            trial = self._state.trial if self.law.linear else self._trials.expected_at(end)
            begun = Progress(0.0, changed(start, trial=self._state.problem.mesh.onto(start.problem.mesh)(trial)), None)
        progress = advance(problem, start.problem.action, start, begun=begun)
        if progress.failure is not None:
            raise _dated(diagnose(progress, problem, start), end)
        return progress.state

    def _commit(self, problem: Problem, step: PartsStep) -> None:
        """Put the solved step on record, on the fixed cells of `problem`."""
        solved = self.solved
        assert solved.solution is not None
        trial = solved.problem.mesh.onto(problem.mesh)(solved.trial)
        if self._bare_at_first.any():
            self._fronts = crack_fronts(solved, problem.mesh, self._bare_at_first)
        link_histories = {} if solved.links is None else solved.links.histories
        stations = solved.stations if solved.problem.mesh is problem.mesh else problem.stations(trial)
        problem = changed(problem, history=self.law.commit(stations), link_histories=link_histories)
        self._state = SolverState(problem, trial, None, solved.converged, solved.exhausted)

        strains = self.law.concrete_strains(stations)
        self.parts = self.parts.after(step, strains)
        in_step = step.concrete
        self._stress = in_step.modulus * (strains[0] - in_step.stress_free[0])
        if self._shear is not None or self.discretization.structure.tendons:
            self._mean_strains = self.law.respond(stations).strains(stations.forces)
        self._displacements = solved.solution.displacements
        self._tendons.follow(solved.solution)
        if self._shear is not None:
            in_tendons = carried_by_tendons(problem.mesh, self.law.bar_forces(stations, self._mean_strains))
            self._shear.commit(self._state.shear - in_tendons - self._tendons.shear_of_gains())


@ArrayKernel
def _fill_levels(
    forces: Array, flexibility: Array, bottom: Array, stress: Array, E: Array, area: Array, levels: Array
) -> None:
    for i in each(len(bottom)):
        levels[0, i] = forces[0, i] * flexibility[0, 0, i]
        levels[1, i] = forces[1, i] * flexibility[1, 1, i] * bottom[i]
        for p in range(len(E)):
            at_bottom = stress[0, p, i] + stress[1, p, i] * bottom[i]
            levels[2 + p, i] = at_bottom / E[p, i] * (area[p, i] > 0)


def _dated(error: AnalysisError, time: float) -> AnalysisError:
    return type(error)(f"at an age of {time / DAY:.5g} days, " + error.message, None, error.member, error.x)
