"""Warnings on ordinary models: each is given where it matters, with a true figure, and its remedy silences it."""

import math
import re

import numpy as np
import pytest
from builders import CLAMPED, CONCRETE, DOUBLY, GENERIC, MCR, SIMPLE, SINGLY, B, H, L, beam, frame, rectangle
from pytest import approx  # noqa: PT013

import flexura as fx
from flexura._analyses.advice.second_order import magnification

STEEL = fx.Steel(grade="S355")
CRACKING_LOAD = 8 * MCR / L**2
GRAVITY = 9.80665


def warning(result, words):
    return next((text for text in result.warnings if words in text), None)


def figure(result, pattern):
    return float(re.search(pattern, " ".join(result.warnings))[1])


def girder(section, q, parts=1, supports=SIMPLE, span=L, **tables):
    """One span as a frame of several members."""
    names = "ABCDEFG"[: parts + 1]
    nodes = {name: (span * index / parts, 0.0) for index, name in enumerate(names)}
    members = {names[index : index + 2]: {} for index in range(parts)}
    loads = [fx.LineLoad(member=member, q=q) for member in members]
    return frame(nodes, members, dict(zip(("A", names[-1]), supports, strict=True)), loads, section, **tables)


def sag(result):
    return result.extremes["w"].max.value


GROWTH = r"about ([\d.]+) times as much"


@pytest.mark.parametrize("parts", [1, 3])
@pytest.mark.parametrize("share", [1.3, 2.5])
def test_concrete_past_cracking_with_no_law(share, parts):
    study = girder(SINGLY, share * CRACKING_LOAD, parts)
    plain = study.run(fx.Static())
    assert figure(plain, r"([\d.]+) times fctm") == approx(share, abs=0.01)
    assert figure(plain, GROWTH) == approx(sag(study.run(fx.Static(law="ec2"))) / sag(plain), rel=0.05)
    assert not study.run(fx.Static(law="elastic")).warnings
    assert not study.run(fx.Static(loads={"default": 1.005 / share})).warnings


def test_no_law_and_no_bars():
    result = girder(rectangle(bars=[]), 2 * CRACKING_LOAD).run(fx.Static())
    assert warning(result, "put bars at the stretched face")


@pytest.mark.parametrize(
    "analysis",
    [
        fx.Static(after="first"),
        fx.Envelope(variable={"default": 1}),
        fx.Modal(modes=1, mass_loads={"default": 1}),
        fx.Harmonic(frequencies=[1.0], mass_loads={"default": 1}),
    ],
)
def test_no_law_in_other_analyses(analysis):
    study = beam(loads=[fx.LineLoad(q=2 * CRACKING_LOAD)], section=SINGLY, analyses={"first": fx.Static()})
    assert warning(study.run(analysis), "no law is given")


@pytest.mark.parametrize("law", ["ec2", "discrete"])
def test_beta_left_at_one(law):
    study = beam(loads=[fx.LineLoad(q=1.5 * CRACKING_LOAD)], section=SINGLY)
    left, told = (study.run(fx.Static(law=law, creep_coefficient=2.0, **keys)) for keys in ({}, {"beta": 0.5}))
    assert figure(left, "beta.*?" + GROWTH) == approx(sag(told) / sag(left), rel=0.06)
    assert not warning(told, "beta")
    assert not warning(study.run(fx.Static(law=law, creep_coefficient=2.0, beta=1.0)), "beta")


def test_beta_is_still_missed_after_a_short_load():
    analyses = {"short": fx.Static(law="ec2")}
    study = beam(loads=[fx.LineLoad(q=1.5 * CRACKING_LOAD)], section=SINGLY, analyses=analyses)
    assert not study.run("short").warnings
    assert warning(study.run(fx.Static(after="short", creep_coefficient=2.0)), "beta")


@pytest.mark.parametrize("parts", [1, 2])
def test_creep_hides_the_cracks_of_first_loading(parts):
    study = girder(SINGLY, 1.15 * CRACKING_LOAD, parts, analyses={"first": fx.Static(law="ec2", beta=0.5)})
    direct = study.run(fx.Static(law="ec2", beta=0.5, creep_coefficient=2.5))
    staged = study.run(fx.Static(after="first", creep_coefficient=2.5))
    assert figure(direct, GROWTH) == approx(sag(staged) / sag(direct), rel=0.05)
    assert not staged.warnings


@pytest.mark.parametrize("parts", [1, 4])
def test_deep_beam(parts):
    result = girder(SINGLY, 1e3, parts, span=2 * H).run(fx.Static())
    # Timoshenko, with G = E / 2.4 and five sixths of the area
    assert figure(result, r"about (\d+)%") == approx(100 * 9.6 * 2.4 * 1.2 / 12 / 2**2, abs=1)
    assert warning(result, "deep beam")


def test_what_is_no_deep_beam():
    assert not girder(SINGLY, 1e3, parts=6).run(fx.Static()).warnings
    assert not beam(("pin", "roller", "free"), [fx.LineLoad(q=1e3)], SINGLY, [L, 0.3]).run(fx.Static()).warnings
    springs = [fx.Support(ky=1e7)] * 9
    assert not beam(springs, [fx.LineLoad(q=1e3)], SINGLY, [0.5] * 8).run(fx.Static()).warnings


def test_a_girder_is_not_made_deep_by_the_post_that_it_carries():
    nodes = {"A": (0, 0), "B": (1.4, 0), "C": (2.8, 0), "D": (1.4, 3.0)}
    loads = [fx.NodeLoad(node="D", Fy=-1e3)]
    study = frame(nodes, {"AB": {}, "BC": {}, "BD": {}}, {"A": "pin", "C": "roller"}, loads, SINGLY)
    assert not study.run(fx.Static()).warnings


def test_deep_cantilever():
    assert warning(beam(("fixed", "free"), [fx.LineLoad(q=1e3)], SINGLY, [H]).run(fx.CollapseAnalysis()), "deep beam")


def polygon(*corners):
    return fx.Polygon(outline=[(x / 1e3, y / 1e3) for x, y in corners], material=STEEL)


def test_unsymmetric_outlines():
    def said(section):
        return fx.Study().run(fx.SectionAnalysis(section=section))

    # A thin equal angle has Ixy = 0.6 Ix.
    angle = polygon((0, 0), (1, 0), (1, 199), (200, 199), (200, 200), (0, 200))
    assert figure(said(angle), r"([\d.]+) times") == approx(1 / (1 - 0.6**2), abs=0.01)
    channel = polygon((0, 0), (75, 0), (75, 11), (8, 11), (8, 189), (75, 189), (75, 200), (0, 200))
    assert warning(said(channel), "twists")
    assert not said(polygon((500, 0), (600, 0), (650, 300), (450, 300))).warnings
    assert warning(beam(loads=[fx.LineLoad(q=10.0)], section=angle).run(fx.Static()), "not symmetric")


@pytest.mark.parametrize(
    "analysis",
    [
        fx.Static(law="ec2"),
        fx.Static(law="nonlinear", loads={"default": 100}),
        fx.CollapseAnalysis(),
        fx.LoadPath(points=2),
        fx.Envelope(law="ec2", variable={"default": 1}),
        fx.Serviceability(quasi_permanent={"default": 1}, creep_coefficient=2.0, shrinkage=0.0),
        fx.Time(law="ec2", times=["1 day"]),
    ],
)
def test_arching(analysis):
    try:
        result = girder(DOUBLY, 3 * CRACKING_LOAD, 2, ("pin", "pin")).run(analysis)
    except fx.AnalysisError as error:
        result = error.result
    assert warning(result, "arches")


def test_what_does_not_arch():
    held = girder(DOUBLY, 3 * CRACKING_LOAD, 2, ("pin", "pin")).run(fx.Static(law="ec2"))
    assert figure(held, r"with ([\d.]+) kN") == approx(held.reactions["A"].Fx / 1e3, rel=1e-3)
    sprung = girder(DOUBLY, 3 * CRACKING_LOAD, 2, ("pin", fx.Support(type="roller", kx=1e8)))
    assert not warning(sprung.run(fx.Static(law="ec2")), "arches")
    warmed = [fx.TemperatureLoad(member="AB", temperature=20.0)]
    strut = frame({"A": (0, 0), "B": (L, 0)}, {"AB": {}}, {"A": "pin", "B": "pin"}, warmed, DOUBLY)
    assert not warning(strut.run(fx.Static(law="ec2")), "arches")


WEIGHED = [fx.SelfWeight(case="own"), fx.LineLoad(case="g", q=2e3)]


@pytest.mark.parametrize(
    "analysis",
    [
        fx.Static(loads={"g": 1}),
        fx.Static(steps=[{"own": 1, "g": 1}, {"g": 1}]),
        fx.Envelope(permanent={}, variable={"g": 1}),
        fx.CollapseAnalysis(loads={"g": 1}),
        fx.Time(loads={"g": 1}, times=["1 day"]),
    ],
)
def test_weight_left_out(analysis):
    result = beam(loads=WEIGHED, section=SINGLY).run(analysis)
    assert figure(result, r"'own', ([\d.]+) kN") == approx(2.5 * GRAVITY * B * H * L, rel=1e-3)


@pytest.mark.parametrize(
    "analysis",
    [
        fx.Static(loads={"g": 1, "own": 0}),
        fx.Static(steps=[{"own": 1, "g": 1}, {}]),
        fx.Static(loads={"g": 100}),
        fx.Harmonic(loads={"g": 1}, frequencies=[1.0]),
    ],
)
def test_weight_that_is_not_missed(analysis):
    assert not warning(beam(loads=WEIGHED, section=SINGLY).run(analysis), "self-weight")


def column(P, H, section=GENERIC):
    loads = [fx.NodeLoad(node="B", Fx=H, Fy=-P)]
    return frame({"A": (0, 0), "B": (0, 4.0)}, {"AB": {}}, {"A": "fixed"}, loads, section)


def test_sway_that_relieves():
    leaning = {"second_order": True, "imperfection": {"sway": "1/200"}}
    result = column(1e6, -1e4).run(fx.Static(**leaning))
    assert warning(result, "is 60 kNm, not 20 kNm")  # (H ± P / 200) * 4 m
    assert not column(1e6, 1e4).run(fx.Static(**leaning)).warnings
    assert not column(1e6, 0.0).run(fx.Static(**leaning)).warnings
    assert not column(1e4, -1e4).run(fx.Static(**leaning)).warnings
    assert warning(column(1e6, -1e4, DOUBLY).run(fx.LoadPath(points=2, **leaning)), "relieves")


def test_second_order_left_out():
    P = 1e6
    result = column(P, 1e4).run(fx.Static())
    assert figure(result, r"by (\d+)%") == approx(100 * P * 4.0**2 / (3 * GENERIC.EI), abs=1)
    assert not column(P, 1e4).run(fx.Static(second_order=False)).warnings
    assert not column(P / 4, 1e4).run(fx.Static()).warnings


def test_loads_that_are_no_mass():
    study = beam(loads=[fx.LineLoad(case="floor", q=3 * GENERIC.mass * GRAVITY), fx.PointLoad(case="fan", P=1.0, x=1)])
    assert figure(study.run(fx.Modal(modes=1)), r"roughly (\d+)%") == 100 / math.sqrt(1 + 3)
    assert warning(study.run(fx.Harmonic(frequencies=[1.0], loads={"fan": 1})), "mass_loads")
    assert not study.run(fx.Harmonic(frequencies=[1.0])).warnings
    assert not study.run(fx.Modal(modes=1, mass_loads={})).warnings


def test_axial_load_that_two_supports_could_share():
    push = [fx.PointLoad(P=-1e3, x=L / 2, direction="axial")]
    study = beam(("roller", "pin", "pin"), push, spans=[1.0, L], probes={"p": fx.Probe(x=2.0)})
    along = fx.Influence(quantity="N", probe="p", direction="axial")
    for analysis in (fx.Static(), fx.Buckling(), fx.Modal(modes=1, loads={"default": 1}), along):
        assert warning(study.run(analysis), "at S2 alone, which takes all the axial load, though S3")
    assert not beam(SIMPLE, push).run(fx.Static()).warnings
    assert not beam(CLAMPED, [fx.NodeLoad(node="S1", Fx=1e3)]).run(fx.Static()).warnings


def test_load_on_a_member_typed_from_right_to_left():
    def run(**keys):
        loads = [fx.LineLoad(member="BA", q=1e3, **keys)]
        return frame({"A": (0, 0), "B": (L, 0)}, {"BA": {}}, {"A": "pin", "B": "roller"}, loads).run(fx.Static())

    assert run().reactions["A"].Fy == approx(-1e3 * L / 2)
    assert warning(run(), "acts upward")
    assert not run(direction="gravity").warnings


def test_a_batch_warns_as_its_variants_do_alone():
    depths = [0.3 + 0.15 * step for step in range(14)]
    study = fx.Study(
        parameters={"h": 0.5},
        sections={"main": {"shape": "rectangle", "b": B, "h": "$h", "material": CONCRETE, "bars": SINGLY.bars}},
        beam={"spans": [L], "supports": SIMPLE, "section": "main"},
        loads=[fx.SelfWeight(case="own"), fx.LineLoad(case="g", q=3e4)],
        analyses={"one": fx.Static(loads={"g": 1})},
    )
    sweep = study.run(fx.Sweep(analysis="one", grid={"h": depths}, outputs={"w": "extremes.w.max.value"}))
    for index, h in enumerate(depths):
        alone = study.with_parameters({"h": h}).run("one").warnings
        assert {remark.message for remark in sweep.remarks if remark.index == index} == set(alone)
    assert all(warning(sweep, words) for words in ("no law", "deep beam", "self-weight"))


@pytest.mark.parametrize("analysis", [fx.CollapseAnalysis(), fx.LoadPath(points=2)])
def test_a_strength_is_said_to_be_no_design_check(analysis):
    shown = beam(loads=[fx.LineLoad(q=1e3)], section=SINGLY).run(analysis)._repr_html_()
    assert "mean strengths and no safety factors: this is no design check" in shown


def test_buckling_is_said_to_be_in_the_plane():
    assert "lateral-torsional buckling are not checked" in column(1e5, 0.0).run(fx.Buckling())._repr_html_()


@pytest.mark.parametrize("share", [0.3, 0.8, 1.2])
def test_the_magnification_of_a_cantilever_column_follows_from_its_euler_load(share):
    euler = np.pi**2 * 2e7 / (2 * 4.0) ** 2
    loads = [fx.NodeLoad(node="B", Fx=1e3, Fy=-share * euler)]
    column = frame({"A": (0, 0), "B": (0, 4)}, {"AB": {}}, {"A": "fixed"}, loads, fx.Generic(EI=2e7, EA=1e12))
    found = magnification(column.run(fx.Static())._solver_state)
    assert found == approx(1 / (1 - share) if share < 1 else np.inf, rel=1e-2)


@pytest.mark.parametrize(("sway", "warns"), [(0.0, False), (0.01, True)])
def test_a_tie_that_bends_freely_about_its_bars_is_warned_of(sway, warns):
    """Its bars stretch by 0.1 %, so it can curve by 0.01/m before any concrete touches. The sway needs 0.004/m."""
    bars = [fx.Bars(area=1e-3, top=0.1, material=fx.Steel(grade="B500B"))]
    section = fx.Rectangle(b=0.5, h=0.2, material=fx.Concrete(grade="C30/37"), bars=bars)
    tie = fx.Beam(spans=[4.0], supports=["fixed", {"type": "roller", "kr": 1e9}], section=section)
    loads = [{"P": 2e5, "x": 4.0, "direction": "axial"}, {"node": "S2", "settlement": sway}]
    warnings = fx.Study(beam=tie, loads=loads).run(fx.Static(law="nonlinear")).warnings
    assert any("shape is not determined" in warning for warning in warnings) == warns
