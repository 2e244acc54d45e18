"""Cracks that bend a section against its moment.

Under axial tension a crack shifts the axis to the bars. If the compressed face has more of them, the section curves
back as it cracks, which draws more moment to it. The crack then snaps open, and the structure leaps to another
equilibrium. Newton's method cannot follow the negative slope there, and goes round in circles.
"""

import numpy as np

from flexura._core.arrays import Array
from flexura._laws.response import Response, tangent_at

SNAPS = (
    "cracks under axial tension snap open and bend the member against its moment, so it has more than one "
    "equilibrium and its shape is not determined; this result is one of them"
)

_TURNED_BACK = 0.5  # of the uncracked flexibility in bending: no crack that opens with its moment leaves less


def _turns_back(response: Response, uncracked: Response) -> Array:
    """Where more moment brings less curvature than in the uncracked section."""
    return np.asarray(response.flexibility[1, 1] < _TURNED_BACK * uncracked.flexibility[1, 1])


def steadied(response: Response, uncracked: Response, forces: Array) -> Response:
    """The same strains under these forces, with the slope of the uncracked curvature where the true one turns back."""
    flexibility = response.flexibility.copy()
    np.copyto(flexibility[1], uncracked.flexibility[1], where=_turns_back(response, uncracked))
    return tangent_at(forces, response.strains(forces), flexibility)
