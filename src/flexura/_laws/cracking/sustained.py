"""The law `ec2` under a sustained load, with a creep coefficient and a shrinkage for each section."""

from collections.abc import Callable
from copy import copy
from typing import Any

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._laws.cracking.ec2 import Ec2
from flexura._laws.settings import LawSettings
from flexura._sections.spread import spread
from flexura._sections.table import SectionTable


@record
class LongTermValues:
    """Of each part of each section, `(parts, n)`, at one age."""

    creep_coefficient: Array
    shrinkage: Array
    """The free strain, positive as a shortening."""
    modulus_at_loading: Array
    """As a share of Ecm."""


class Sustained(Ec2):
    """`ec2` with the long-term `values` that a function gives for any sections.

    `lasted` runs from 0 for a load that has just come to 1 for a sustained one, and takes β from 1 to 0.5.

    A reinforced section curves by eq. 7.21, and β stands for what shrinkage does to its cracking.
    In a prestressed one, shrinkage also takes force from the concrete, which decides whether and how far it cracks.
    There the steel is precompressed by the shrinkage strain, and the caller imposes `free_shortening` on the member.
    """

    def __init__(
        self, values: Callable[[SectionTable], LongTermValues], shrinks: bool = True, lasted: float = 1.0
    ) -> None:
        super().__init__(LawSettings(law="ec2", beta=1 - lasted / 2))
        self._values = values
        self._share_of_shrinkage = lasted if shrinks else 0.0
        self._shrinks_in_this_step = False

    def shrinking(self) -> "Sustained":
        """The law for the step in which the shrinkage comes. A part of that step has a part of it."""
        law = copy(self)
        law._shrinks_in_this_step = True
        return law

    def part_way(self, share: float) -> "Sustained":
        if share == 1 or not self._shrinks_in_this_step:
            return self
        law = copy(self)
        law._share_of_shrinkage *= share
        return law

    def prepared(self, sections: SectionTable) -> SectionTable:
        table, columns = sections.origin
        known = self._known_of(table)
        if "crept" not in known:
            known["crept"] = self._crept(table)
        crept: SectionTable = known["crept"]
        return crept if table is sections else spread(crept, columns)

    def _known_of(self, table: SectionTable) -> dict[str, Any]:
        """What has been worked out for a table at this age and share of shrinkage. Every mesh asks for it again."""
        by_law: dict[Any, dict[str, Any]] = table.kept.setdefault("sustained", {})
        return by_law.setdefault((self._values, self._share_of_shrinkage), {})

    def _crept(self, sections: SectionTable) -> SectionTable:
        values = self._values(sections)
        strain_over_elastic = 1 / values.modulus_at_loading + values.creep_coefficient
        crept = sections.with_values(
            E=sections.parts.E / strain_over_elastic, shrinkage_share=_shares(values.shrinkage)
        )
        shortening = self.free_shortening(sections)
        if not shortening.any():
            return crept
        layers = sections.layers
        return crept.with_layers(locked_force=layers.locked_force - shortening * layers.E * layers.area)

    def shrinkage(self, sections: SectionTable) -> Array:
        """That of the sections without tendons; of several concretes, the greatest."""
        table, columns = sections.origin
        known = self._known_of(table)
        if "shrinkage" not in known:
            known["shrinkage"] = self._shrinkage_where(table, ~table.has_tendons)
        return np.asarray(known["shrinkage"][columns])

    def free_shortening(self, sections: SectionTable) -> Array:
        """The shrinkage of the prestressed sections, which the caller imposes as a strain."""
        return self._shrinkage_where(sections, sections.has_tendons)

    def _shrinkage_where(self, sections: SectionTable, chosen: Array) -> Array:
        if not (self._share_of_shrinkage and chosen.any()):
            return np.zeros(len(sections))
        return np.asarray(self._share_of_shrinkage * _greatest(self._values(sections).shrinkage) * chosen)


def _greatest(of_parts: Array) -> Array:
    """The value `(n,)` that is largest in size."""
    rows = np.atleast_2d(of_parts)
    return np.asarray(rows[np.abs(rows).argmax(axis=0), np.arange(rows.shape[1])])


def _shares(shrinkage: Array) -> Array:
    """The shrinkage of each part over the greatest in its section."""
    greatest = _greatest(shrinkage)
    return np.where(greatest == 0, 1.0, shrinkage / np.where(greatest == 0, 1.0, greatest))
