"""Serviceability to ACI 318, against the formulas of its chapter 24 worked by hand."""

import math

import numpy as np
import pytest
from builders import (
    AS,
    CANTILEVER,
    CLAMPED,
    CONCRETE,
    DOUBLY,
    ECM,
    FCTM,
    I2,
    RATIO,
    SIMPLE,
    SINGLY,
    X2,
    B,
    D,
    H,
    L,
    promised,
)
from pytest import approx  # noqa: PT013

import flexura as fx

INCH, KSI = 0.0254, 6894757.293
CASES = {"D": "permanent", "L": "imposed"}
IG = B * H**3 / 12
MCR = FCTM * IG / (H / 2)
X_DOUBLY = max(np.roots([B / 2, 2 * RATIO * AS, -RATIO * AS * H]))
ICR_DOUBLY = B * X_DOUBLY**3 / 3 + RATIO * AS * ((D - X_DOUBLY) ** 2 + (X_DOUBLY - (H - D)) ** 2)
RHO_PRIME = AS / (B * D)


def bischoff(Ma, Icr, Ig=IG, Mcr=MCR):
    return Ig if Ma <= Mcr / 1.5 else Icr / (1 - (Mcr / 1.5 / Ma) ** 2 * (1 - Icr / Ig))


def loads(dead, live, **keys):
    return [fx.LineLoad(q=dead, case="D", **keys), fx.LineLoad(q=live, case="L", **keys)]


def run(section=SINGLY, supports=SIMPLE, spans=(L,), dead=12e3, live=8e3, code="ACI 318-19", **keys):
    beam = fx.Beam(spans=spans, supports=supports, section=section)
    return fx.Study(beam=beam, cases=CASES, loads=loads(dead, live)).run(fx.Serviceability(code=code, **keys))


@pytest.mark.parametrize("code", ["ACI 318-19", "ACI 318-14"])
def test_a_simple_span(code):
    def sag(q):
        Ma = q * L**2 / 8
        Ie = bischoff(Ma, I2) if code.endswith("19") else I2 + (MCR / Ma) ** 3 * (IG - I2)
        return 5 * q * L**4 / (384 * ECM * Ie)

    result = run(code=code, sustained=0.25, age="1 month", partition_age="7 month")
    found = result.spans[0].deflection
    assert found.live == promised(sag(20e3) - sag(12e3))
    assert found.creep == promised(2 * sag(14e3))
    assert found.total == promised(sag(20e3) + 2 * sag(14e3))
    assert found.after_partitions == promised((2 - 1.2) * sag(14e3) + sag(20e3) - sag(14e3))
    assert result.long_term.at(L / 2).w == promised(3 * sag(14e3))
    limits = {name: check.limit for name, check in result.spans[0].checks.items() if name != "bar_spacing"}
    assert limits == approx({"live": L / 360, "after_partitions": L / 480})


def test_a_cantilever_takes_its_support_section():
    span = run(DOUBLY, CANTILEVER, [2.5]).spans[0]
    dead, total = (q * 2.5**4 / (8 * ECM * bischoff(q * 2.5**2 / 2, ICR_DOUBLY)) for q in (12e3, 20e3))
    assert span.deflection.total == promised(total + 2 / (1 + 50 * RHO_PRIME) * dead)
    assert span.checks["live"].limit == approx(2.5 / 360)


@pytest.mark.parametrize(("rule", "share_of_ends"), [("average", 0.5), ("lesser", 0.5), ("midspan", 0.0)])
def test_a_continuous_span(rule, share_of_ends):
    q = 30e3
    middle, ends = (bischoff(q * L**2 / divisor, ICR_DOUBLY) for divisor in (24, 12))
    Ie = share_of_ends * ends + (1 - share_of_ends) * middle
    span = run(DOUBLY, CLAMPED, dead=q, effective_inertia=rule).spans[0]
    assert span.working.levels["sustained"].Ie == promised(Ie)
    assert span.deflection.immediate == promised(q * L**4 / (384 * ECM * Ie))


def test_a_short_overhang_does_not_stiffen_its_span():
    with_stub = run(SINGLY, ("pin", "roller", "free"), [L, 0.05]).spans[0].deflection.total
    assert with_stub == promised(run().spans[0].deflection.total)


def test_the_live_load_stands_on_one_of_two_spans():
    """Uncracked, the loaded span bends as a simple one under the end moment q·L²/16."""
    s = np.linspace(0, 1, 2001)
    sag = 2e3 * L**4 / (ECM * IG) * (s * (1 - 2 * s**2 + s**3) / 24 - s * (1 - s**2) / 96)
    live = run(DOUBLY, ("pin", "roller", "roller"), [L, L], dead=2e3, live=2e3).spans[1].checks["live"]
    assert live.value == promised(sag.max())
    assert (live.arrangement.loaded, live.combination) == (("span 2",), "D + L")


def test_a_tee_has_its_flange_in_every_formula():
    bf, hf = 1.2, 0.12
    tee = fx.Tee(bf=bf, hf=hf, bw=B, h=H, material=CONCRETE, bars=DOUBLY.bars, net_concrete=False)
    area = B * H + (bf - B) * hf
    top = (B * H**2 + (bf - B) * hf**2) / (2 * area)
    Ig = (B * H**3 + (bf - B) * hf**3) / 3 - area * top**2
    x = max(np.roots([bf / 2, 2 * RATIO * AS, -RATIO * AS * H]))
    Icr = bf * x**3 / 3 + RATIO * AS * ((D - x) ** 2 + (x - (H - D)) ** 2)
    working = run(tee).spans[0].working
    assert working.levels["all"].Ie == promised(bischoff(20e3 * L**2 / 8, Icr, Ig, FCTM * Ig / (H - top)))
    assert working.rho_prime == promised(AS / (bf * D))


def test_a_span_of_two_members_drawn_either_way_is_one_span():
    members = {name: fx.Member(nodes=tuple(name), section=DOUBLY) for name in ("AB", "CB")}
    frame = fx.Study(
        nodes={"A": (0, 0), "B": (2, 0), "C": (L, 0)},
        members=members,
        supports={"A": "fixed", "C": "roller"},
        cases=CASES,
        loads=[load for name in members for load in loads(20e3, 10e3, member=name, direction="gravity")],
    )
    found = frame.run(fx.Serviceability(code="ACI 318-19")).spans[1].deflection.total
    assert -found == promised(run(DOUBLY, ("fixed", "roller"), dead=20e3, live=10e3).spans[0].deflection.total)


def test_between_rigid_ends_a_span_is_as_long_as_it_is_clear():
    member = fx.Member(nodes=("A", "B"), section=DOUBLY, rigid={"start": 0.3, "end": 0.5})
    frame = fx.Study(
        nodes={"A": (0, 0), "B": (L + 0.8, 0)},
        members={"AB": member},
        supports={"A": "fixed", "B": "fixed"},
        cases=CASES,
        loads=loads(30e3, 8e3, member="AB"),
    )
    found = frame.run(fx.Serviceability(code="ACI 318-19")).spans[0].deflection.total
    assert found == promised(run(DOUBLY, CLAMPED, dead=30e3).spans[0].deflection.total)


def test_shear_softens_as_bending_does():
    bending, both = (run(shear_deformation=shears).spans[0] for shears in (False, True))
    GAs = ECM / 2.4 * B * H * 5 / 6 * bending.working.levels["sustained"].Ie / IG
    assert both.deflection.immediate - bending.deflection.immediate == promised(12e3 * L**2 / (8 * GAs))


def test_the_spacing_of_bars_in_a_beam_follows_their_stress():
    fs = RATIO * 20e3 * L**2 / 8 * (D - X2) / I2
    found = run().spans[0].checks["bar_spacing"]
    assert found.value == promised((B - 2 * 0.04 - 0.02) / 3)
    assert found.limit == promised(min(15 * INCH * 40 * KSI / fs - 2.5 * 0.04, 12 * INCH * 40 * KSI / fs))


@pytest.mark.parametrize(("inches", "passes"), [(12, True), (13, False)])
def test_grade_60_bars_in_a_slab_may_lie_12_inches_apart(inches, passes):
    bars = fx.Bars(
        size="#4", spacing=inches * INCH, face="bottom", cover="0.75 in", material=fx.Steel(grade="Grade 60")
    )
    slab = fx.Rectangle(b="12 in", h="6 in", material=fx.Concrete(fc="4000 psi"), bars=[bars])
    found = run(slab, spans=["12 ft"], dead="120 lb/ft", live="80 lb/ft").spans[0].checks["bar_spacing"]
    assert (found.value, found.limit) == approx((inches * INCH, 12 * INCH))
    assert found.passes == passes


def test_a_cracked_face_without_bars_is_warned_of():
    assert any("no bars" in warning for warning in run(SINGLY, CLAMPED, dead=30e3).warnings)


def test_a_column_sways_in_second_order():
    P, force, height = 1e6, 1e3, 4.0
    column = fx.Study(
        nodes={"A": (0, 0), "B": (0, height)},
        members={"AB": fx.Member(nodes=("A", "B"), section=DOUBLY)},
        supports={"A": "fixed"},
        cases={"D": "permanent", "W": "wind"},
        loads=[fx.NodeLoad(node="B", Fy=-P, case="D"), fx.NodeLoad(node="B", Fx=force, case="W")],
    )
    assert "drift" in column.run(fx.Serviceability(code="ACI 318-19")).not_checked
    drift = column.run(fx.Serviceability(code="ACI 318-19", limits={"drift": 400})).spans[0].checks["drift"]
    k = math.sqrt(P / (ECM * IG))
    assert drift.value == promised(force * (math.tan(k * height) - k * height) / (P * k))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"humidity": 0.5}, "humidity.*no place under ACI 318-19"),
        ({"limits": {"crack_width": 3e-4}}, "crack_width.*no place"),
        ({"code": "EN 1992-1-1", "sustained": 0.3}, "sustained.*no place under EN"),
        ({"code": "EN 1992-1-1", "limits": {"live": 360}}, "live.*no place under EN"),
    ],
)
def test_keys_of_the_other_code_are_refused(keys, words):
    with pytest.raises(fx.InputError, match=words):
        run(**keys)


def test_tendons_and_a_model_without_cases_are_refused():
    tendon = fx.Tendon(
        name="T",
        stressing="pretensioned",
        material=fx.Steel(grade="Y1860S7"),
        area=5e-4,
        force=5e5,
        profile=[(0, 0.1), (L, 0.1)],
    )
    study = fx.Study(beam=fx.Beam(spans=[L], supports=SIMPLE, section=SINGLY), loads=loads(1e4, 1e4), tendons=[tendon])
    with pytest.raises(fx.InputError, match=r"(?s)needs \[cases\].*prestressed"):
        study.run(fx.Serviceability(code="ACI 318-14"))


@pytest.mark.parametrize("stretch", [(0, L / 2), (L / 2, L)])
def test_top_bars_that_stop_at_midspan_hold_back_no_creep(stretch):
    start, end = stretch
    bars = fx.BarStretch(count=4, diameter=0.02, top=H - D, material=SINGLY.bars[0].material, from_=start, to=end)
    beam = fx.Beam(spans=[L], supports=SIMPLE, section=SINGLY, bars=[bars])
    result = fx.Study(beam=beam, cases=CASES, loads=loads(12e3, 8e3)).run(fx.Serviceability(code="ACI 318-19"))
    (span,) = result.spans
    assert span.working.multiplier == 2.0
    assert span.deflection.immediate == promised(5 * 12e3 * L**4 / (384 * ECM * bischoff(12e3 * L**2 / 8, I2)))


def test_bars_that_stop_just_past_the_peak_do_not_stiffen_the_span():
    bars = fx.BarStretch(count=2, diameter=0.02, bottom=H - D, material=SINGLY.bars[0].material, to=0.51 * L)
    beam = fx.Beam(spans=[L], supports=SIMPLE, section=SINGLY, bars=[bars])
    result = fx.Study(beam=beam, cases=CASES, loads=loads(12e3, 8e3)).run(fx.Serviceability(code="ACI 318-19"))
    Ma = 12e3 * L**2 * 0.51 * 0.49 / 2
    assert result.spans[0].deflection.immediate == promised(5 * 12e3 * L**4 / (384 * ECM * bischoff(Ma, I2)))
