"""A spring that has softened along its curve holds a span up no better than its secant."""

import pytest
from builders import L, promised

import flexura as fx

EI, Q = 2e7, 1e4
FIRST_SLOPE = 30 * 3 * EI / L**3


def deflection_with(curve):
    supports = ["fixed", fx.Support(ky=curve)]
    beam = fx.Beam(spans=[L], supports=supports, section=fx.Generic(EI=EI, EA=1e10))
    check = fx.Serviceability(characteristic={"default": 1}, quasi_permanent={"default": 1})
    return fx.Study(beam=beam, loads=[fx.LineLoad(q=Q)]).run(check).spans[0].checks["deflection"]


@pytest.mark.parametrize("second_slope", [0.0, 1e-3 * FIRST_SLOPE])
def test_a_cantilever_on_a_prop_that_yields_is_checked_at_its_tip(second_slope):
    at_yield = 0.1 * Q * L
    corner = at_yield / FIRST_SLOPE
    curve = [(corner, at_yield)] + [(corner + 1.0, at_yield + second_slope)] * bool(second_slope)
    flexibility = L**3 / (3 * EI)
    free = Q * L**4 / (8 * EI)
    tip = (free - flexibility * (at_yield - second_slope * corner)) / (1 + flexibility * second_slope)
    found = deflection_with(curve)
    assert (found.x, found.value) == promised((L, tip))


@pytest.mark.parametrize(("one_in", "warns"), [(100, True), (400, False)])
def test_a_chord_that_tilts_on_a_spring_is_warned_of(one_in, warns):
    spring = fx.Support(ky=Q * L / 2 / (L / one_in))
    beam = fx.Beam(spans=[L], supports=["pin", spring], section=fx.Generic(EI=1e3 * EI, EA=1e10))
    check = fx.Serviceability(characteristic={"default": 1}, quasi_permanent={"default": 1})
    result = fx.Study(beam=beam, loads=[fx.LineLoad(q=Q)]).run(check)
    assert result.passes
    assert any(f"tilt it by 1 in {one_in};" in warning for warning in result.warnings) == warns
