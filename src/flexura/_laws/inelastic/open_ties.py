"""A concrete tie with one layer of bars. Once its cracks are open over the whole depth, it has no bending stiffness."""

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._laws.base import ValidityCheck
from flexura._laws.stations import Stations

_ON_THE_BARS = 1e-3  # of the depth: the line of the force, or another layer, lies no further from the bars
_CURVED = 0.1  # the strains of the faces differ by more than this share of their mean
_LONG = 0.05  # of the member. Where the line of the force only crosses the bars, the shape is determined

_TEXT = (
    "tension opens the cracks over the whole depth, and one layer of bars holds no moment, so the member's shape is "
    "not determined; give it bars at both faces"
)


def open_ties(stations: Stations) -> ValidityCheck | None:
    """The check for a member that bends freely about its bars, if any is pulled at all."""
    sections = stations.sections
    N, _ = stations.forces
    if stations.run is None or not any_(sections.has_concrete & (N > 0)) or not len(sections.layers):
        return None
    is_free = _bends_freely(stations)
    if not any_(is_free):
        return None
    places = stations.run.places
    lengths = np.ptp(places.x.reshape(-1, stations.per_cell), axis=1).repeat(stations.per_cell)
    free_length = np.bincount(places.stretches, is_free * lengths)[places.stretches]
    whole_length = np.bincount(places.stretches, lengths)[places.stretches]
    return is_free * free_length / (_LONG * whole_length), _TEXT


def _bends_freely(stations: Stations) -> Array:
    sections = stations.sections
    layers = sections.layers
    N, M = stations.forces
    strain, curvature = stations.section_strains
    line_of_force = M / np.where(N > 0, N, np.inf)
    is_off_line = (layers.area > 0) & (np.abs(layers.y - line_of_force) > _ON_THE_BARS * sections.depth)
    hangs_on_bars = sections.has_concrete & ~sections.is_mixed & (N > 0) & ~is_off_line.any(axis=0)
    is_curved = np.abs(curvature) * sections.depth > _CURVED * np.abs(strain)
    return np.asarray(hangs_on_bars & is_curved & (strain > 0))
