"""Safeguards that change a step or a trial of Newton's method. None changes the equations, or their answer.

`Safeguards` in `options.py` lists them all, with those that are part of another step.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, any_, matvec, packed
from flexura._core.jit import ArrayKernel
from flexura._core.loops import each, raise_at, where
from flexura._engine.discretization.cells import POINTS
from flexura._engine.nonlinear.monitor import Monitor
from flexura._engine.nonlinear.problem import HINGES, Problem
from flexura._engine.nonlinear.rows import AXIAL, CURVATURE, FORCES, SECTION_STRAINS, STRAIN
from flexura._engine.nonlinear.stability import is_compressed
from flexura._engine.nonlinear.trial import Step, Trial, full_step, linearise, strain_size
from flexura._laws.capabilities import CarriesStrains
from flexura._laws.inelastic.hinge_rotation import Hinges

_LONG_STEP_FROM = 12  # iterations, within which a healthy iteration has ended
_LONGEST_STEP = 4096.0  # full steps: six lengthenings, which leave most of a search's trials to close in

_DAMPED_FROM = 40  # iterations
_DAMPED_STEP = 0.3  # of a full step

_MAX_SQUEEZE = 5e-4  # the growth of compressive strain in one iteration, past the concrete's peak stress

_RESTART_AFTER = 3  # iterations, in which even a healthy trial is far off
_RESTART_EVERY = 4  # iterations with no gain
_WILD = 4  # a section's strains, over those that its forces call for
_SMALL_CURVATURE = 1e-4  # 1/m: far below cracking, so no smaller strains are wild

_SADDLE_AFTER = 3  # iterations with no gain, within which an equilibrium that is truly unstable has been found

_CELL_BUCKLING = 20  # N L² / EI at which a cell that is clamped at one end buckles
_CELL_BEDDING = 200  # k L⁴ / EI at which a foundation is about as stiff as that cell
_STIFFENINGS = (1, 4)  # times those, in turn: the first leaves the series at the edge of what can be summed
_STALLED = 4  # iterations with no gain


def longest_step(step: Step, monitor: Monitor) -> float:
    """The most that the line search may take, in full steps.

    The steadied tangent of `snap_back_retry` is not the true one, so where it drags on, its full steps may swing.
    """
    if step.trial.problem.law.is_steadied and monitor.iteration > _DAMPED_FROM:
        return _DAMPED_STEP
    return _long_step(step, monitor)


def _long_step(step: Step, monitor: Monitor) -> float:
    """The safeguard `long_step`: the most full steps that the line search may take in one.

    Trigger: in first order or with no compression, an iteration with sections or hinges that may yield drags on.
    Reason: their tangents keep a trace of stiffness. Where rotation has to pass from one yielded place to another,
    as between the hinges of a squashed column, that trace is all that resists, and each step is far too short.
    """
    trial = step.trial
    problem = trial.problem
    if monitor.iteration < _LONG_STEP_FROM or not problem.options.safeguards.long_step:
        return 1.0
    if problem.second_order and is_compressed(trial.values[FORCES]):  # the energy may then fall without end
        return 1.0
    may_yield = HINGES in problem.springs or not trial.response.follows_forces
    return _LONGEST_STEP if may_yield else 1.0


def crushing_limit(step: Step, monitor: Monitor, longest: float) -> Array | float:
    """The share of the step, by variant and up to `longest`, that takes no concrete far past its peak stress.

    Trigger: a step would pass the strain at the peak, and add more than 0.5 per mille of compression.
    Reason: crushed concrete resists less, so the energy would not hold back a leap onto the falling branch.
    """
    trial = step.trial
    if not trial.problem.options.safeguards.crushing_limit or trial.response.strain_unknowns is None:
        return longest
    if not monitor.can_break or monitor.all_below_yield:
        return longest
    mesh = trial.problem.mesh
    sections = mesh.sections
    pairs = (2, len(mesh.elements))
    faces = packed(sections.concrete_faces, pairs)
    catalogue, columns = sections.origin
    peak_strains = packed(catalogue.at_concrete_faces(catalogue.parts.eps_c1).take(columns, axis=-1), pairs)
    excess = np.zeros(monitor.count)
    _excess_squeeze(trial.values, step.values, faces, peak_strains, sections.has_concrete, mesh.variants, excess)
    share = 1 / np.maximum(excess, 1 / longest)
    if any_(share < 1):
        monitor.note("crushing limit")
    return share


@ArrayKernel
def _excess_squeeze(
    start: Array, end: Array, faces: Array, peak_strains: Array, has_concrete: Array, variants: Array, excess: Array
) -> None:
    """By variant, the most by which a step compresses a face of concrete, over the room that it has."""
    for face in range(2):
        for i in each(len(variants)):
            strain = start[STRAIN, i] + start[CURVATURE, i] * faces[face, i]
            squeeze = strain - (end[STRAIN, i] + end[CURVATURE, i] * faces[face, i])
            room = np.maximum(strain + peak_strains[face, i], _MAX_SQUEEZE)
            raise_at(excess, variants[i], where(has_concrete[i], squeeze / room, 0.0))


def restart_sections(problem: Problem, trial: Trial, monitor: Monitor) -> Trial:
    """The trial with its wild concrete sections put to the strains of their own forces.

    Trigger: every fourth iteration with no gain, a section has over four times the strains that its forces call for.
    Reason: where the moment changes sign, a section with bars in one face can swing from crushing one face to
    crushing the other. Its cell is too short for the energy to notice.
    """
    if monitor.iteration <= _RESTART_AFTER or not monitor.can_break or not problem.options.safeguards.section_restart:
        return trial
    variants = monitor.variants
    stuck = variants.running & ~variants.refined & (variants.stalled % _RESTART_EVERY == _RESTART_EVERY - 1)
    if not any_(stuck) or trial.response.strain_unknowns is None or not isinstance(problem.law, CarriesStrains):
        return trial
    strains, found = problem.law.afresh(trial.problem.stations(trial.values))
    mesh = trial.problem.mesh
    wild = strain_size(mesh, trial.values[SECTION_STRAINS]) > _WILD * strain_size(mesh, strains) + _SMALL_CURVATURE
    wild &= found & stuck[mesh.variants] & mesh.sections.has_concrete
    if not any_(wild):
        return trial
    values = trial.values.copy()
    np.copyto(values[SECTION_STRAINS], strains, where=wild)
    variants.needs_full_step[mesh.variants[wild]] = True
    monitor.note("section restart")
    return linearise(problem, mesh, values, trial.spring_strains)


def leave_saddle(problem: Problem, step: Step, monitor: Monitor) -> Trial | None:
    """The trial at which a hinge locks on the way back from the step, or None if the step is to be taken.

    Trigger: in second order, an iteration with plastic hinges stalls, and its step raises the energy.
    Reason: compression buckles the short link between two free hinges. The step then aims at that unstable state, and
    locks the hinge that should turn. The other way the energy falls, until the right one locks.
    """
    if not problem.second_order or HINGES not in problem.springs or not problem.options.safeguards.saddle_escape:
        return None
    law = problem.springs[HINGES].law
    if not isinstance(law, Hinges) or not any_(monitor.variants.stalled >= _SADDLE_AFTER):
        return None
    trial = step.trial
    hinges = next(springs for springs in trial.springs if springs.name == HINGES)
    unknowns = trial.spring_strains[:, hinges.columns]
    spring_change = step.spring_strains - trial.spring_strains
    change = spring_change[:, hinges.columns]
    if law.energy_slope(trial.values[FORCES][:, hinges.stations], unknowns, change) <= 0:
        return None
    share = law.share_until_one_locks(unknowns, -change)
    if np.isinf(share):  # the mechanism itself is unstable
        return None
    monitor.note("saddle escape")
    values = trial.values - share * (step.values - trial.values)
    return linearise(problem, trial.problem.mesh, values, trial.spring_strains - share * spring_change)


def stiffen_hinge_cells(step: Step, monitor: Monitor) -> Step:
    """The step solved again, with a tangent just so stiff that no cell buckles by itself.

    Trigger: in second order or on a foundation, the linear solve has no answer; or a second try of second order stalls.
    Reason: the cell of a plastic hinge has all but no bending stiffness, so the series in N / EI or k / EI cannot be
    summed. Or it keeps so few digits that a mechanism which tension holds never comes to rest.
    """
    trial = step.trial
    problem = trial.problem
    is_coupled = problem.second_order or problem.mesh.discretization.has_foundation
    if not is_coupled or trial.response.strain_unknowns is None:
        return step
    stalls = problem.second_order and problem.patient and any_(monitor.variants.stalled >= _STALLED)
    if not (problem.options.safeguards.hinge_cell_stiffening and (stalls or np.isnan(step.solution.forces).any())):
        return step
    length = problem.mesh.length.repeat(POINTS)
    _, _, EI = problem.sections.gross
    share_of_EI = problem.second_order * np.abs(trial.values[AXIAL]) * length**2 / (_CELL_BUCKLING * EI)
    modulus = problem.foundation_modulus(trial.values)
    if modulus is not None:
        share_of_EI = share_of_EI + modulus * length**4 / (_CELL_BEDDING * EI)
    monitor.note("hinge cell stiffening")
    for times in _STIFFENINGS:
        stations = replace(problem.stations(trial.values), stiffening=times * share_of_EI)
        step = full_step(replace(trial, response=problem.response(stations)))
        if not np.isnan(step.solution.forces).any():
            break
    return step


def steer_by_secant(step: Step, monitor: Monitor) -> Step:
    """The step solved again, with the stiffness of unloading in the place of the tangent.

    Trigger: in second order or on a foundation, the linear solve has no answer under a law that follows the forces.
    Reason: where such a law passes from uncracked to cracked, its tangent is a thousand times as soft as its secant,
    and the series in N / EI cannot be summed. The strains under the trial's own forces are as before.
    """
    trial = step.trial
    problem = trial.problem
    if not (step.solution.linear_structure.forces_follow_displacements and trial.response.follows_forces):
        return step
    if problem.law.linear or not (problem.options.safeguards.secant_step and np.isnan(step.solution.forces).any()):
        return step
    forces = problem.section_forces(trial.values)
    secant = problem.law.unloading(problem.stations(trial.values))
    offset = trial.response.offset + matvec(trial.response.flexibility - secant, forces)
    monitor.note("secant step")
    return full_step(replace(trial, response=replace(trial.response, flexibility=secant, offset=offset)))
