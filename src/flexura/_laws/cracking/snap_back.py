"""Cracks that bend a section against its moment.

Under axial tension a crack shifts the axis to the bars. If the compressed face has more of them, the section curves
back as it cracks, which draws more moment to it. The crack then snaps open, and the structure leaps to another
equilibrium. Newton's method cannot follow the negative slope there, and goes round in circles.
"""

from collections.abc import Iterator

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._laws.base import ValidityCheck
from flexura._laws.cracking.distribution import NO_AXIAL_FORCE
from flexura._laws.response import Response, tangent_at
from flexura._laws.stations import Stations
from flexura._sections.states import compression_bars, strains_in_cracks

SNAPS = (
    "cracks under axial tension snap open and bend the member against its moment, so it has more than one "
    "equilibrium and its shape is not determined; this result is one of them"
)

_TURNS_AS_A_HINGE = (
    "tension cracks a face that has too few bars, and the section turns as a hinge against its moment, so the "
    "member's shape is not determined; give it bars at both faces"
)

# The strain of the face that opens, less that of the other.
HINGE_SPREAD = 0.01  # four times what bars take before they yield
_BARE_SPREAD = 0.001  # if the third of the depth at that face has no bars
_TURNED_BACK = 0.5  # of the uncracked flexibility in bending: no crack that opens with its moment leaves less


def _turns_back(response: Response, uncracked: Response) -> Array:
    """Where more moment brings less curvature than in the uncracked section."""
    return np.asarray(response.flexibility[1, 1] < _TURNED_BACK * uncracked.flexibility[1, 1])


def hinges_against_the_moment(stations: Stations, cracked: Array) -> Iterator[ValidityCheck]:
    """The check for cracks that have snapped wide open. Which of them do so depends on the way to the answer."""
    N, M = stations.forces
    is_pulled = cracked & (N > NO_AXIAL_FORCE)
    if any_(is_pulled):
        _, curvature = strains_in_cracks(stations.sections, stations.forces, is_pulled)
        sign = np.where(M >= 0, 1.0, -1.0)
        spread = -sign * curvature * stations.sections.depth
        at_that_face, _ = compression_bars(stations.sections, sign)
        allowed = np.where(at_that_face.any(axis=0) | stations.sections.is_mixed, HINGE_SPREAD, _BARE_SPREAD)
        yield is_pulled * spread / allowed, _TURNS_AS_A_HINGE


def steadied(response: Response, uncracked: Response, forces: Array) -> Response:
    """The same strains under these forces, with the slope of the uncracked curvature where the true one turns back."""
    flexibility = response.flexibility.copy()
    np.copyto(flexibility[1], uncracked.flexibility[1], where=_turns_back(response, uncracked))
    return tangent_at(forces, response.strains(forces), flexibility)
