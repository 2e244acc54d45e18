"""The safeguard `slack_sections`: concrete that carries nothing need not come to rest as closely as the rest.

Trigger: an iteration drags on, and a section of concrete has next to no force, and resists next to none.
Reason: its cracks are open right through, so it can turn about its bars with no stress. Only the trace of stiffness in
its tangent sizes the steps, which creep on toward strains that the least change of load would alter.
"""

import numpy as np

from flexura._core.arrays import Array, matvec
from flexura._engine.nonlinear.monitor import Monitor
from flexura._engine.nonlinear.rows import SECTION_STRAINS
from flexura._engine.nonlinear.trial import Step, strain_size

_DRAGS_ON = 20  # iterations
_BALANCED = 1e-3  # of the strain floor, and so a millionth of the mean strain before the step
_NO_STRAIN = 1e-13  # a curvature, in 1/m, at which the integration cannot tell open concrete from closed
_LOOSE_TOLERANCE = 1e-2  # in the place of `strain_tolerance`


def excused_change(step: Step, monitor: Monitor) -> Array | None:
    """By station, the part of the step's change of strains that is no error. None if there is no such part."""
    trial = step.trial
    problem = trial.problem
    unknowns = trial.response.strain_unknowns
    if monitor.iteration < _DRAGS_ON or unknowns is None or not problem.options.safeguards.slack_sections:
        return None
    mesh = problem.mesh

    def as_strain(forces: Array) -> Array:
        return strain_size(mesh, matvec(problem.sections.flexibility, forces))

    floor = monitor.strain_floor[mesh.variants]
    forces = problem.section_forces(step.values)
    is_idle = as_strain(forces) < floor
    is_balanced = as_strain(unknowns.unbalance(forces)) < _BALANCED * floor + _NO_STRAIN
    change = strain_size(mesh, step.values[SECTION_STRAINS] - trial.values[SECTION_STRAINS])
    counted = np.maximum(change - _NO_STRAIN, 0.0) * problem.options.strain_tolerance / _LOOSE_TOLERANCE
    return np.where(mesh.sections.has_concrete & is_idle & is_balanced, change - counted, 0.0)
