"""A slab that is wider than the code lets act gets a warning, however it is typed."""

import pytest

import flexura as fx

CONCRETE = fx.Concrete(grade="C30/37")
BARS = [fx.Bars(count=3, diameter=0.02, bottom=0.05, material=fx.Steel(grade="B500B"))]
SPAN = 4.0


def drawn(b):
    half = [(0.15, 0.0), (0.15, 0.35), (b / 2, 0.35), (b / 2, 0.5)]
    return fx.Polygon(outline=half + [(-x, y) for x, y in reversed(half)], material=CONCRETE, bars=BARS)


def on(beam, b):
    slab = fx.Rectangle(b=b, h=0.15, material=CONCRETE)
    return fx.Composite(parts=[{"name": "slab", "section": slab}, {"name": "beam", "section": beam, "top": 0.15}])


def topped(b):
    return on(fx.Rectangle(b=0.3, h=0.35, material=CONCRETE, bars=BARS), b)


def on_steel(b):
    return on(fx.ISection(b=0.15, h=0.3, tw=0.007, tf=0.011, material=fx.Steel(grade="S355")), b)


def about_the_flange(section):
    beam = fx.Beam(spans=[SPAN], supports=["pin", "roller"], section=section)
    check = fx.Serviceability(characteristic={"g": 1}, quasi_permanent={"g": 1}, humidity=0.5)
    warnings = fx.Study(beam=beam, loads=[{"case": "g", "q": 1e4}]).run(check).warnings
    return [warning for warning in warnings if "of the flange" in warning]


@pytest.mark.parametrize(
    ("section", "allowed", "clause"),
    [
        (drawn, 0.3 + 2 * 0.2 * SPAN, "5.3.2.1"),
        (topped, 0.3 + 2 * 0.2 * SPAN, "5.3.2.1"),
        (on_steel, 0.15 + 2 * SPAN / 8, "EN 1994-1-1"),
    ],
)
def test_only_a_slab_past_the_effective_width_is_warned_of(section, allowed, clause):
    assert about_the_flange(section(allowed)) == []
    (warning,) = about_the_flange(section(3.0))
    assert clause in warning
    assert f"{1000 * allowed:.0f} mm" in warning
