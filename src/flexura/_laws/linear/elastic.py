"""The gross outline with its bars ignored: what an ordinary frame program gives. Bonded tendons count."""

import numpy as np

from flexura._core.arrays import matvec
from flexura._laws.base import Law
from flexura._laws.response import Response
from flexura._laws.stations import Stations
from flexura._sections.table import moments


class Elastic(Law):
    """κ = M/(E·I) and ε = N/(E·A)."""

    description = "κ = M/(E·I) of the gross outline, with the bars ignored."
    keys = frozenset({"creep_coefficient", "shrinkage"})
    linear = True
    ignores_bars = True
    gross_cracking = True

    def first(self, stations: Stations) -> Response:
        sections = stations.sections
        flexibility = sections.flexibility_without_bars
        if not self.settings.shrinkage:
            return Response(flexibility, np.zeros(stations.forces.shape))
        # The concrete shortens freely, but for what steel parts and tendons hold back.
        layers = sections.layers
        EA, ES, _ = sections.steel_parts + moments(layers.E * layers.area * layers.is_tendon, layers.y)
        per_unit_shrinkage = matvec(flexibility, np.array([EA, ES]))
        per_unit_shrinkage[0] -= 1
        return Response(flexibility, self.shrinkage(sections) * per_unit_shrinkage)
