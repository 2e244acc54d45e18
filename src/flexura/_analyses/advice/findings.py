"""What a check of a solved state finds, station by station."""

from collections.abc import Mapping
from dataclasses import field

import numpy as np

from flexura._core.arrays import Array
from flexura._core.messages import Amount, Message
from flexura._core.records import record
from flexura._engine.discretization.mesh import Mesh

NOTABLE = 0.05  # a smaller change of the answer is within the scatter of any law


@record
class Finding:
    """A warning is due where `ratios` pass 1. `text` takes that ratio by position, and the `figures` by name.

    Those figures that have `units` are quantities in SI.
    """

    mesh: Mesh
    ratios: Array
    text: str
    figures: Mapping[str, Array] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    def worded(self, station: int) -> str:
        figures = {name: values[station] for name, values in self.figures.items()}
        figures |= {name: Amount(figures[name], unit) for name, unit in self.units.items()}
        return Message(self.text, self.ratios[station], **figures)


def peaking_with(sizes: Array, ratios: Array) -> Array:
    """Ratios that hold for a whole run, tilted by a trace so that the warning names the place of the largest size."""
    sizes = np.nan_to_num(sizes)
    return np.asarray(ratios * (1 + 1e-7 * sizes / (np.abs(sizes).max() + 1e-300)))
