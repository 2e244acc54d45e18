"""A precast cantilever with no top bars hogs, gets a topping, and cracks only then."""

import numpy as np
import pytest
from scipy.optimize import fsolve

import flexura as fx

DAY = 86400
E, ES, FCTM = 33e9, 200e9, 2.9e6
B, TOPPING, H, LENGTH = 0.3, 0.1, 0.5, 3.0
TOP_BARS, BOTTOM_BARS = (1500e-6, 0.04), (600e-6, 0.46)  # area, and depth below the top of the topping
CRACKING_ALONE = FCTM * B * (H - TOPPING) ** 2 / 6


def cantilever(before, after, load):
    concrete, steel = fx.Concrete(Ecm=E, fcm=38e6, fctm=FCTM), fx.Steel(E=ES, fy=500e6)

    def layer(top, bottom, bars):
        area, depth = bars
        own = [fx.Bars(area=area, top=depth - top, material=steel)]
        return fx.Rectangle(b=B, h=bottom - top, material=concrete, bars=own, net_concrete=False)

    parts = [
        {"name": "topping", "section": layer(0, TOPPING, TOP_BARS), "top": 0},
        {"name": "beam", "section": layer(TOPPING, H, BOTTOM_BARS), "top": TOPPING},
    ]
    beam = fx.Beam(spans=[LENGTH], supports=["fixed", "free"], section=fx.Composite(parts=parts))
    stages = [
        {"age": 28 * DAY, "loads": {"g": before}, "add": ["topping"]},
        {"age": 29 * DAY, "loads": {"g": after}},
    ]
    study = fx.Study(beam=beam, loads=[load], probes={"tip": {"x": LENGTH}})
    return study.run(fx.Time(law="ec2", beta=1.0, stages=stages, times=[DAY]))


def strain_plane(hogging, joined_at=None, cracked=False):
    """Strain at the top and its slope, by thin layers. The topping counts its strain from the plane `joined_at`."""
    y = (np.arange(5000) + 0.5) * H / 5000

    def stresses(plane, depths, modulus):
        own = np.where(depths < TOPPING, 0.0, 1.0) if joined_at is None else 1.0
        origin = 0.0 if joined_at is None else np.where(depths < TOPPING, joined_at[0] + joined_at[1] * depths, 0.0)
        return own * modulus * (plane[0] + plane[1] * depths - origin)

    def misfit(millistrains):
        plane = 1e-3 * millistrains
        concrete = stresses(plane, y, E)
        areas, depths = np.transpose([TOP_BARS, BOTTOM_BARS])
        in_concrete = (np.minimum(concrete, 0) if cracked else concrete) * B * H / len(y)
        in_bars = stresses(plane, depths, ES) * areas
        return [1e-5 * (in_concrete.sum() + in_bars.sum()), 1e-5 * (in_concrete @ y + in_bars @ depths + hogging)]

    return 1e-3 * fsolve(misfit, [0.5, -1.5])


@pytest.mark.parametrize("share_of_cracking", [0.3, 0.9])
def test_the_bars_of_the_topping_take_over_the_tension_of_the_beam(share_of_cracking):
    before, after = share_of_cracking * CRACKING_ALONE, 120e3
    joined_at = strain_plane(before)
    whole, cracked = strain_plane(after, joined_at), strain_plane(after, joined_at, cracked=True)
    zeta = 1 - (FCTM / (E * (whole[0] - joined_at[0]))) ** 2
    curvature = -(zeta * cracked[1] + (1 - zeta) * whole[1])

    result = cantilever(before, after, {"case": "g", "M": -1.0, "x": LENGTH})
    assert result.times[-1].probes["tip"].w == pytest.approx(curvature * LENGTH**2 / 2, rel=2e-3)
    assert not any("cracks spread" in warning for warning in result.warnings)


def test_cracks_that_spread_from_earlier_ones_are_warned_of():
    result = cantilever(1.1 * CRACKING_ALONE / LENGTH, 100e3 / LENGTH, {"case": "g", "P": 1.0, "x": LENGTH})
    assert any("cracks spread" in warning for warning in result.warnings)
