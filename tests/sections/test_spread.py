"""A view of a catalogue reads as a copy of it would, whether its rows are copied at once or one by one."""

import numpy as np
import pytest

from flexura import Bars, Concrete, Rectangle, Steel
from flexura._sections.spread import spread
from flexura._sections.tabulation import tabulate


@pytest.mark.parametrize("stations", [5, 5000])
def test_spread_sections_have_the_numbers_of_their_catalogue(stations):
    bars = [Bars(count=2, diameter=0.02, bottom=0.05, material=Steel(grade="B500"))]
    catalogue = tabulate([Rectangle(b=0.3, h=h, material=Concrete(grade="C30/37"), bars=bars) for h in (0.4, 0.6)])
    index = np.arange(stations) % 2
    sections = spread(catalogue, index)

    assert (len(sections.parts), len(sections.layers)) == (1, 1)
    assert sections.layers.y[0] == pytest.approx(np.where(index, 0.25, 0.15))
    assert sections.bottom == pytest.approx(np.where(index, 0.3, 0.2))
    assert np.array_equal(sections.parts.values, catalogue.take(index).parts.values)

    softer = sections.with_values(E=1e9)
    assert (softer.parts.E == 1e9).all()
    assert softer.take(np.array([1])).parts.area[0] == pytest.approx([0.18])
