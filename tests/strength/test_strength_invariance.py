"""A beam has the same checks when it is seen from behind, and its design forces are those of `static`."""

import numpy as np
import pytest

import flexura as fx

REBAR = fx.Steel(grade="B500B")
CASES = {"G": "permanent", "Q": {"kind": "imposed", "category": "B"}, "W": "wind"}


def random_beam(seed, mirrored):
    rng = np.random.default_rng(seed)
    spans = [*rng.uniform(4, 7, rng.integers(2, 4)).round(1), 1.5]
    length = sum(spans)
    widths = rng.choice([0.0, 0.3, 0.5], len(spans))
    supports = [{"type": "pin", **({"width": width} if width else {})} for width in widths] + ["free"]
    supports[0]["type"] = str(rng.choice(["pin", "fixed"]))

    def place(x):
        return float(length - x if mirrored else x)

    def stretch():
        start, end = sorted(map(place, rng.uniform(0, length, 2)))
        return {"from_": start, "to": end}

    bars = [{"count": 2, "size": "H20", "face": face, "cover": 0.04, "material": REBAR} for face in ("top", "bottom")]
    links = {"size": "H8", "spacing": 0.25, "material": REBAR}
    section = fx.Tee(bf=0.9, hf=0.12, bw=0.3, h=0.55, material=fx.Concrete(grade="C30/37"), bars=bars, links=links)
    order = slice(None, None, -1 if mirrored else 1)
    beam = fx.Beam(
        spans=spans[order],
        supports=supports[order],
        section=section,
        bars=[fx.BarStretch(**layer, **stretch()) for layer in bars],
        links=[fx.LinkStretch(**links, **stretch())],
    )
    loads = [
        fx.LineLoad(q=15e3, case="G"),
        fx.LineLoad(q=20e3, case="Q", **stretch()),
        fx.PointLoad(P=60e3, x=place(rng.uniform(0, length)), case="Q"),
        fx.LineLoad(q=-14e3, case="W"),
    ]
    return fx.Study(beam=beam, loads=loads, cases=CASES)


@pytest.mark.parametrize("seed", range(8))
def test_a_mirrored_beam_has_the_same_checks(seed):
    analysis = fx.Strength(
        code=("EN 1992-1-1", "ACI 318-19")[seed % 2], redistribution=0.1 * (seed % 3), monolithic=seed % 4 < 2
    )
    one, other = (random_beam(seed, mirrored).run(analysis) for mirrored in (False, True))
    for span, mirrored in zip(one.spans, other.spans[::-1], strict=True):
        used = {name: check.utilisation for name, check in span.checks.items()}
        expected = {name: check.utilisation for name, check in mirrored.checks.items()}
        assert used == pytest.approx(expected, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_greatest_moment_of_one_combination_is_that_of_static(seed):
    study = random_beam(seed, mirrored=False)
    factors = {"G": 1.35, "W": 0.3}
    diagram = study.run(fx.Strength(combinations=[factors])).diagrams["beam"]
    static = study.run(fx.Static(loads=factors))
    assert diagram.sagging.max() == pytest.approx(static.extremes["M"].max.value, rel=1e-4)


@pytest.mark.parametrize("second", [("M", "B"), ("B", "M")])
def test_the_shift_reaches_a_peak_beyond_a_node(second):
    """A bar starts 150 mm before a point load, with a node between. The bars before it must resist P·L/4."""
    bars = [{"count": 2, "size": "H20", "face": face, "cover": 0.04, "material": REBAR} for face in ("top", "bottom")]
    section = fx.Rectangle(b=0.3, h=0.5, material=fx.Concrete(grade="C30/37"), bars=bars)
    is_backwards = second[0] == "B"
    extra = {"count": 2, "size": "H20", "cover": 0.04, "material": REBAR}
    members = {
        "AM": fx.Member(nodes=("A", "M"), section=section, bars=[{**extra, "face": "bottom", "from_": 2.85}]),
        "MB": fx.Member(nodes=second, section=section, bars=[{**extra, "face": "top" if is_backwards else "bottom"}]),
    }
    load = fx.PointLoad(case="G", member="MB", P=-1e5 if is_backwards else 1e5, x=3.0 if is_backwards else 0.1)
    nodes = {"A": (0, 0), "M": (2.9, 0), "B": (6, 0)}
    study = fx.Study(nodes=nodes, members=members, supports={"A": "pin", "B": "roller"}, loads=[load])
    check = study.run(fx.Strength(combinations=[{"G": 1.0}])).spans[0].checks["sagging"]
    assert check.value == pytest.approx(1e5 * 6 / 4, rel=1e-5)
