"""A crack at a face that has no bars. It turns far with the least tension, whenever that peaks between two steps."""

from collections.abc import Iterator

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._laws.base import ValidityCheck
from flexura._laws.cracking.snap_back import HINGE_SPREAD
from flexura._laws.stations import Stations
from flexura._sections.states import compression_bars, strains_in_cracks

_TEXT = (
    "a face without bars cracks and turns as a hinge, so the results depend on the steps in time and may be off by "
    "1 %; give that face bars"
)


def bare_hinges(stations: Stations, cracked_faces: Array) -> Iterator[ValidityCheck]:
    """The check for cracks `(2, n)` that the moment opens wide, with no bars in the third of the depth at that face."""
    sections = stations.sections
    sign = np.where(stations.forces[1] >= 0, 1.0, -1.0)
    at_stretched_face, _ = compression_bars(sections, -sign)
    bottom, top = cracked_faces
    is_bare = np.where(sign > 0, bottom, top) & ~at_stretched_face.any(axis=0) & ~sections.is_mixed
    if any_(is_bare):
        _, curvature = strains_in_cracks(sections, stations.forces, is_bare)
        yield is_bare * sign * curvature * sections.depth / HINGE_SPREAD, _TEXT
