"""Where the response of an integrated section kinks, for the mesh to be cut there."""

import numpy as np

from flexura._core.arrays import Array, absent, packed
from flexura._core.jit import Kernel, part
from flexura._sections.integration.arrays import History, Sections, column_of, for_kernels, origin_of
from flexura._sections.integration.bars import bar_strain
from flexura._sections.integration.limits import has_concrete, shares
from flexura._sections.packing import BAR_E, BAR_FY, BOTTOM, KIND, TOP
from flexura._sections.parts import STEEL
from flexura._sections.table import SectionTable

_NEAR_LIMIT = 0.9  # of the strain at yield, or at the concrete's peak stress
_KINK_STRAIN = 1e-3  # makes a strain a kink function of the order of 1
_PLAIN_BENDING = 1e-6  # N·h over the largest moment, below which the axial force counts for nothing
_WORK_OF_KINKS = 0.5  # in integrals over a plain rectangle
_FACES = 2


def section_kinks(sections: SectionTable, strains: Array, history: History) -> Array:
    """Functions `(k, n)` that are zero where concrete opens at the bottom and at the top, and where each layer yields.

    A steel outline yields gradually, with no kink.
    """
    return member_kinks(sections, strains, history, absent(2), absent(1), 1)


def member_kinks(
    sections: SectionTable, strains: Array, history: History, forces: Array, shear: Array, per_cell: int
) -> Array:
    """The same for the stations of cells along members, under these forces.

    A station also belongs at each peak of the moment that is near its limit. If there is one, a last function is V.
    """
    table, columns = origin_of(sections, history)
    n = len(columns)
    kinks = np.zeros((_FACES + len(table.layers) + 1, n))
    s = for_kernels(table, history)
    faces = packed(table.concrete_faces)
    elastic = packed(table.transformed)
    kernel = _fill_kinks.sized(_WORK_OF_KINKS * n)
    has_peaks = kernel(
        s, columns, faces, elastic, packed(strains, (2, n)), packed(forces), packed(shear), per_cell, kinks
    )
    return kinks if has_peaks else kinks[:-1]


@Kernel
def _fill_kinks(
    s: Sections,
    columns: Array,
    faces: Array,
    elastic: Array,
    strains: Array,
    forces: Array,
    shear: Array,
    per_cell: int,
    kinks: Array,
) -> bool:
    largest_M = 0.0
    for k in range(len(shear)):
        largest_M = max(largest_M, abs(forces[1, k]))
    has_peaks = False
    for k in range(len(columns)):
        i = column_of(columns, k)
        strain = strains[0, k]
        curvature = strains[1, k]
        if has_concrete(s, i):
            for face in range(_FACES):
                kinks[face, k] = (strain + curvature * faces[face, i]) * (1 / _KINK_STRAIN)
            if len(shear) and _bends_plainly(s, i, forces[0, k], largest_M):
                # Both faces open together, and M tells the place more exactly.
                EA = elastic[0, i]
                ES = elastic[1, i]
                kinks[0, k] = kinks[1, k] = forces[1, k] * EA / ((EA * elastic[2, i] - ES * ES) * _KINK_STRAIN)
        for layer in range(s.layers.shape[1]):
            plastic = s.plastic_in_layers[layer, i] if len(s.plastic_in_layers) else 0.0
            stretch = abs(bar_strain(s, layer, i, strain, curvature) - plastic)
            kinks[_FACES + layer, k] = stretch * s.layers[BAR_E, layer, i] / s.layers[BAR_FY, layer, i] - 1
        of_yield, of_peak, _ = shares(s, i, strain, curvature)
        if len(shear) and max(of_yield, of_peak) > _NEAR_LIMIT:
            has_peaks = True
            first = k - k % per_cell
            for station in range(first, first + per_cell):
                kinks[len(kinks) - 1, station] = shear[station] / (elastic[0, columns[station]] * _KINK_STRAIN)
    return has_peaks


@part
def _bends_plainly(s: Sections, i: int, N: float, largest_M: float) -> bool:
    """Whether a section has no axial force to speak of, and no steel part in which yielding may have left stresses."""
    plainly: bool = abs(N) * (s.overall[BOTTOM, i] - s.overall[TOP, i]) < _PLAIN_BENDING * largest_M
    for p in range(s.parts.shape[1]):
        plainly &= (s.parts[KIND, p, i] != STEEL) | (len(s.plastic_in_fibres) == 0)
    return plainly
