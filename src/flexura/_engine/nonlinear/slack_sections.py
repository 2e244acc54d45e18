"""The safeguard `slack_sections`: concrete that carries nothing need not come to rest as closely as the rest.

Trigger: an iteration drags on, and a section of concrete has next to no force, and resists next to none.
Reason: its cracks are open right through, so it can turn about its bars with no stress. Only the trace of stiffness in
its tangent sizes the steps, which creep on toward strains that the least change of load would alter.

In second order the same holds for an open tie, which hangs like a string. The trace slows only the shortest waves of
its curvature, and an unbalanced moment `M` can move it by no more than `M / N`.
"""

import numpy as np

from flexura._core.arrays import Array, matvec
from flexura._engine.nonlinear.monitor import Monitor
from flexura._engine.nonlinear.rows import AXIAL, SECTION_STRAINS
from flexura._engine.nonlinear.trial import Step, face_strains, strain_size

_DRAGS_ON = 20  # iterations
_TIE_DRAGS_ON = 6  # sooner, as second order gives up an iteration that gains nothing
_BALANCED = 1e-3  # of the strain floor, and so a millionth of the mean strain before the step
_NO_STRAIN = 1e-13  # a curvature, in 1/m, at which the integration cannot tell open concrete from closed
_LOOSE_TOLERANCE = 1e-2  # in the place of `strain_tolerance`


def excused_change(step: Step, monitor: Monitor) -> Array | None:
    """By station, the part of the step's change of strains that is no error. None if there is no such part."""
    trial = step.trial
    problem = trial.problem
    unknowns = trial.response.strain_unknowns
    first_iteration = _TIE_DRAGS_ON if problem.second_order else _DRAGS_ON
    if monitor.iteration < first_iteration or unknowns is None or not problem.options.safeguards.slack_sections:
        return None
    mesh = problem.mesh

    def as_strain(forces: Array) -> Array:
        return strain_size(mesh, matvec(problem.sections.flexibility, forces))

    floor = monitor.strain_floor[mesh.variants]
    forces = problem.section_forces(step.values)
    is_idle = (as_strain(forces) < floor) & (monitor.iteration >= _DRAGS_ON)
    is_tie = problem.second_order & (face_strains(mesh, step.values).min(axis=0) > 0) & (forces[AXIAL] > 0)
    is_balanced = as_strain(unknowns.unbalance(forces)) < _BALANCED * floor + _NO_STRAIN
    change = strain_size(mesh, step.values[SECTION_STRAINS] - trial.values[SECTION_STRAINS])
    counted = np.maximum(change - _NO_STRAIN, 0.0) * problem.options.strain_tolerance / _LOOSE_TOLERANCE
    return np.where(mesh.sections.has_concrete & (is_idle | is_tie) & is_balanced, change - counted, 0.0)
