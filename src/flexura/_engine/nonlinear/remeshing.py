"""A trial transferred to another mesh."""

import numpy as np

from flexura._core.arrays import Array, packed
from flexura._core.jit import ArrayKernel, part
from flexura._core.loops import Index, Number, any_of, clip, count_up_to, each_number, only, where
from flexura._engine.discretization.cells import PLACES, POINTS, ROUGHNESS, WEIGHTS
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import Problem
from flexura._engine.nonlinear.rows import CURVATURE, SECTION_STRAINS, STRAIN
from flexura._laws.capabilities import CarriesStrains

# A cell's curvature is judged as the strain `curvature * depth`.
_PEAKED = 0.05  # its last Legendre term over its mean, from which the quartic swings
_SMALL_STRAIN = 1e-4  # a swing below this does no harm
_WIDE_CRACKS = 4e-3  # from so large a strain down to...
_STEEP = 10  # ...a tenth of it in one cell, the least swing would crush the concrete

_UNEVEN = 0.3  # the relative difference of two neighbours' curvatures, from which they are the flank of a peak
_NO_CURVATURE = 1e-12  # 1/m
_SAME_WIDTH = 1e-6
_STEPS = 1e7  # that a place between two stations is rounded to, so that one that has not moved keeps its very value
_INNER_PLACES = PLACES[1:-1].copy()


def transferred_with_history(source: Problem, mesh: Mesh, values: Array) -> tuple[Array, Array]:
    """As `transferred`, for values on the mesh of a problem that may have a history.

    Plastic strains on record follow the quartic, however it swings in the cell of a hinge. So the strains that go with
    them must too, or every new station would be far past yield. Only what has been added since is kept monotone.
    """
    recorded = None
    if mesh is not source.mesh and isinstance(source.law, CarriesStrains):
        recorded = source.law.recorded_strains(source.history)
    if recorded is None:
        return transferred(source.mesh, mesh, values, source.options)
    added = values.copy()
    added[SECTION_STRAINS] -= recorded
    new_values, incompatible = transferred(source.mesh, mesh, added, source.options)
    new_values[SECTION_STRAINS] += source.mesh.onto(mesh)(recorded)
    return new_values, incompatible


def transferred(source: Mesh, mesh: Mesh, values: Array, options: SolverOptions) -> tuple[Array, Array]:
    """Trial values on another mesh, and by variant whether their strains are no longer compatible there.

    Values follow the quartic through each cell's stations, but for the safeguard `monotone_transfer`.
    Trigger: the curvature has a sharp peak in a cell.
    Reason: the quartic would swing wildly, so there the strains keep between those of their two neighbours.
    """
    incompatible = np.zeros(mesh.discretization.variants, dtype=bool)
    if mesh is source:
        return values, incompatible
    onto = source.reader_of(mesh)
    new_values = onto(values)
    if not options.safeguards.monotone_transfer:
        return new_values, incompatible
    values = packed(values)
    peaked = np.empty(len(source), dtype=bool)
    if _find_peaked(values, source.sections.depth, source.sections.has_concrete, peaked):
        widths = (source.width, mesh.width)
        new_stations = (onto.stations, onto.cell, onto.place)
        _keep_monotone(values, peaked, *new_stations, *widths, mesh.variants, new_values, incompatible)
    return new_values, incompatible


@ArrayKernel
def _find_peaked(values: Array, depth: Array, has_concrete: Array, peaked: Array) -> bool:
    """Marks the cells whose curvature has a sharp peak, and tells whether there are any."""
    found = False
    for cell in each_number(len(peaked)):
        last_term = 0.0
        mean = 0.0
        greatest = 0.0
        least = np.inf
        for point in range(POINTS):
            strain = values[CURVATURE, POINTS * cell + point] * depth[POINTS * cell + point]
            last_term = last_term + strain * ROUGHNESS[point]
            mean = mean + np.abs(strain) * WEIGHTS[point]
            greatest = np.maximum(greatest, np.abs(strain))
            least = np.minimum(least, np.abs(strain))
        swings = np.abs(last_term) > _PEAKED * mean + _SMALL_STRAIN
        falls_steeply = greatest > np.maximum(_STEEP * least, _WIDE_CRACKS)
        peaked[cell] = swings | (has_concrete[POINTS * cell] & falls_steeply)
        found = found or any_of(peaked[cell])
    return found


@ArrayKernel
def _keep_monotone(
    values: Array,
    peaked: Array,
    stations: Array,
    cells: Array,
    places: Array,
    old_width: Array,
    new_width: Array,
    variants: Array,
    new_values: Array,
    incompatible: Array,
) -> None:
    """Mends the strains of new `stations` that lie in `peaked` cells. Each has a place in one of the old `cells`."""
    for new in each_number(len(cells)):
        for i in only(new, peaked[cells[new]]):
            gap = count_up_to(_INNER_PLACES, places[i])
            share = clip((places[i] - PLACES[gap]) / (PLACES[gap + 1] - PLACES[gap]), 0.0, 1.0)
            before = POINTS * cells[i] + gap
            share = _share_of_rise(np.rint(share * _STEPS) / _STEPS, values[CURVATURE], before)
            for row in (STRAIN, CURVATURE):
                rise = values[row, before + 1] - values[row, before]
                new_values[row, stations[i]] = values[row, before] + share * rise
            for cut in only(i, np.abs(new_width[stations[i] // POINTS] / old_width[cells[i]] - 1) > _SAME_WIDTH):
                incompatible[variants[stations[cut]]] = True


@part
def _share_of_rise(share: Number, curvature: Array, before: Index) -> Number:
    """How far the strains have gone from those of one station to the next, at this `share` of the way.

    Curvature nears a plastic hinge as one over the root of the distance. So on the flank of a peak
    `1 / curvature²` is taken as linear, and elsewhere the strains themselves.
    """
    size_before = np.abs(curvature[before]) + _NO_CURVATURE
    size_after = np.abs(curvature[before + 1]) + _NO_CURVATURE
    rise = size_after - size_before
    is_uneven = np.abs(rise) > _UNEVEN * np.maximum(size_before, size_after)
    on_flank = (curvature[before] * curvature[before + 1] > 0) & is_uneven
    size = 1 / np.sqrt((1 - share) / (size_before * size_before) + share / (size_after * size_after))
    return where(on_flank, (size - size_before) / rise, share)
