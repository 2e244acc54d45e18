"""What an iteration asks of a section: a flexibility to steer by, and the strains that carry given forces.

The flexibility steers the iteration and is no part of the answer, so it may differ from the true tangent's.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, packed
from flexura._core.jit import Kernel, part
from flexura._sections.integration.arrays import History, Sections, column_of, effort, for_kernels, origin_of
from flexura._sections.integration.limits import has_concrete, shares
from flexura._sections.integration.one_section import integral
from flexura._sections.integration.quadrature import NOTHING, Sums
from flexura._sections.packing import BOTTOM, TOP
from flexura._sections.table import SectionTable

# The share of the elastic stiffness that every tangent keeps, so that it can be inverted.
_STEEL_FLOOR = 1e-9
_CONCRETE_FLOOR = 1e-5

# The station of a plastic hinge takes all its rotation. Once the strains of its faces differ by this much, the floor
# falls as the secant stiffness does, or it would keep the hinge from moving on to the next station.
_HINGE_SPREAD = 1.0

# Bent the way that it has no bars for, concrete is wide open and works all the same, with a very low tangent.
_WIDE_OPEN_FLOOR = 1e-7
_WIDE_OPEN = 0.02  # strain of one face
_WELL_COMPRESSED = -5e-4  # strain of the other
# A girder whose slab is in tension never crushes, and becomes a hinge of steel. From here its floor falls to steel's.
_PLASTIC_SPREAD = 0.05

# The shares of the elastic stiffnesses that stand in for a tangent which is not positive.
_SOFTENED_EA = 1e-3
_SOFTENED_EI = 1e-4

_MAX_ITERATIONS = 10
_USUAL_ITERATIONS = 3
_LAST_STEP = 1e-3  # of the strains; the error that is left is of the order of its square
_NO_STRAIN = 1e-12
_SAME_FORCES = 1e-13  # of the forces: a difference that rounding explains
_RISING_UP_TO = 0.8  # of the strain at the peak stress: beyond, other strains may carry the same forces


@part
def _floor(s: Sections, i: int, strain: float, curvature: float) -> float:
    spread = abs(curvature) * (s.overall[BOTTOM, i] - s.overall[TOP, i])
    of_steel = _STEEL_FLOOR * _HINGE_SPREAD / max(spread, _HINGE_SPREAD)
    if not has_concrete(s, i):
        return of_steel
    top = strain + curvature * s.overall[TOP, i]
    bottom = strain + curvature * s.overall[BOTTOM, i]
    if min(top, bottom) < _WELL_COMPRESSED and max(top, bottom) > _WIDE_OPEN:
        return max(_WIDE_OPEN_FLOOR * min(_PLASTIC_SPREAD / spread, 1.0) ** 2, of_steel)
    return _CONCRETE_FLOOR


@part
def _positive_flexibility(i: int, sums: Sums, elastic: Array, stiffer: float) -> tuple[float, float, float]:
    """Strain per N, strain per M and curvature per M: near the tangent's, and positive where the section softens."""
    _, _, EA, ES, EI = sums
    EA += stiffer * elastic[0, i]
    ES += stiffer * elastic[1, i]
    EI += stiffer * elastic[2, i]
    if EA <= 0 or EA * EI <= ES * ES:
        EA = max(abs(EA), _SOFTENED_EA * elastic[0, i])
        EI = ES * ES / EA + _SOFTENED_EI * elastic[2, i]
    per_determinant = 1 / (EA * EI - ES * ES)
    return EI * per_determinant, -ES * per_determinant, EA * per_determinant


class Linearised(NamedTuple):
    """Sections at their trial strains: near them, strains = flexibility @ forces + offset."""

    forces: Array
    """`(2, n)`: what the stresses resist, with the prestress."""
    flexibility: Array
    offset: Array


def linearised(
    sections: SectionTable, strains: Array, history: History, stiffer: Array | float, unloading: bool
) -> Linearised:
    """A share `stiffer` of the elastic stiffness is added to the tangent, for all sections or for each."""
    table, columns = origin_of(sections, history)
    s = for_kernels(table, history)
    n = len(columns)
    shares_added = np.array((stiffer,)) if isinstance(stiffer, float) else packed(stiffer, (n,))
    forces = np.empty((2, n))
    flexibility = np.empty((2, 2, n))
    offset = np.empty((2, n))
    elastic = packed(table.transformed)
    prestress = packed(table.prestress)
    kernel = _linearised.sized(effort(s, n))
    kernel(
        s, columns, elastic, prestress, packed(strains, (2, n)), shares_added, unloading, forces, flexibility, offset
    )
    return Linearised(forces, flexibility, offset)


@Kernel
def _linearised(
    s: Sections,
    columns: Array,
    elastic: Array,
    prestress: Array,
    strains: Array,
    stiffer: Array,
    unloading: bool,
    forces: Array,
    flexibility: Array,
    offset: Array,
) -> None:
    sums = NOTHING
    integrated = (-1, 0.0, 0.0)
    for k in range(len(columns)):
        i = column_of(columns, k)
        strain = strains[0, k]
        curvature = strains[1, k]
        if (i, strain, curvature) != integrated:  # at rest, the stations of one section are all alike
            integrated = (i, strain, curvature)
            sums = integral(s, i, strain, curvature, unloading)
        added = stiffer[min(k, len(stiffer) - 1)] + _floor(s, i, strain, curvature)
        axial, coupling, bending = _positive_flexibility(i, sums, elastic, added)
        N = sums[0] + prestress[0, i]
        M = sums[1] + prestress[1, i]
        forces[0, k] = N
        forces[1, k] = M
        flexibility[0, 0, k] = axial
        flexibility[0, 1, k] = flexibility[1, 0, k] = coupling
        flexibility[1, 1, k] = bending
        offset[0, k] = strain - (axial * N + coupling * M)
        offset[1, k] = curvature - (coupling * N + bending * M)


def balanced(
    sections: SectionTable, forces: Array, guess: Array, history: History, groups: Array, hopeful: Array
) -> tuple[Array, Array]:
    """The strains that carry the forces, by Newton's method, and the groups that carry them short of yielding.

    `groups` gives each section's group, and `hopeful` the groups to try. A group is left as soon as one of its
    sections yields, nears its peak stress or does not converge.
    """
    table, columns = origin_of(sections, history)
    s = for_kernels(table, history)
    shape = (2, len(columns))
    strains = packed(guess, shape).copy()
    succeeded = hopeful.copy()
    kernel = _balance.sized(_USUAL_ITERATIONS * effort(s, len(columns)))
    kernel(s, columns, packed(table.transformed), packed(forces, shape), groups, strains, succeeded)
    return strains, succeeded


@Kernel
def _balance(
    s: Sections, columns: Array, elastic: Array, forces: Array, groups: Array, strains: Array, succeeded: Array
) -> None:
    """Improves the strains in place."""
    for k in range(len(groups)):
        if not succeeded[groups[k]]:
            continue
        i = column_of(columns, k)
        depth = s.overall[BOTTOM, i] - s.overall[TOP, i]
        if k and groups[k] == groups[k - 1] and i == columns[k - 1] and _repeats_forces(forces, k, depth):
            strains[0, k] = strains[0, k - 1]
            strains[1, k] = strains[1, k - 1]
            continue
        strain = strains[0, k]
        curvature = strains[1, k]
        below_yield = False
        for _ in range(_MAX_ITERATIONS):
            sums = integral(s, i, strain, curvature, False)
            axial, coupling, bending = _positive_flexibility(i, sums, elastic, _floor(s, i, strain, curvature))
            missing_N = forces[0, k] - sums[0]
            missing_M = forces[1, k] - sums[1]
            strain_step = axial * missing_N + coupling * missing_M
            curvature_step = coupling * missing_N + bending * missing_M
            strain += strain_step
            curvature += curvature_step
            step = abs(strain_step) + abs(curvature_step) * depth
            if step <= _LAST_STEP * (abs(strain) + abs(curvature) * depth) + _NO_STRAIN:
                yielding, softening, _failing = shares(s, i, strain, curvature)
                below_yield = yielding < 1 and softening < _RISING_UP_TO
                break
        strains[0, k] = strain
        strains[1, k] = curvature
        succeeded[groups[k]] = below_yield


@part
def _repeats_forces(forces: Array, k: int, depth: float) -> bool:
    """Whether a station has the forces of the one before it, as it has where two cells meet."""
    change = abs(forces[0, k] - forces[0, k - 1]) * depth + abs(forces[1, k] - forces[1, k - 1])
    repeats: bool = change <= _SAME_FORCES * (abs(forces[0, k]) * depth + abs(forces[1, k]))
    return repeats
