"""Cracks that the user gives, and cracks that the law `discrete` places."""

import math

import numpy as np
import pytest
from builders import (
    AS,
    CANTILEVER,
    DOUBLY,
    ECM,
    EI,
    ES,
    I1,
    I2,
    MCR,
    PROPPED,
    RATIO,
    SIMPLE,
    SINGLY,
    X1,
    X2,
    B,
    D,
    H,
    L,
    beam,
    exactly,
    frame,
    promised,
    solve,
)

import flexura as fx

q, R0, R1, Z = 35e3, 4e-4, 2e-8, D - X2 / 3
UNIFORM = [fx.LineLoad(q=q)]


def test_given_crack_in_a_simple_span():
    state = solve(SIMPLE, UNIFORM, cracks=[fx.Crack(x=3, r0=R0, r1=R1)])
    rotation = R0 + R1 * q * L**2 / 8
    assert state.at(3).w == exactly(5 * q * L**4 / 384 / EI + rotation * L / 4)
    assert (state.cracks[0].rotation, state.cracks[0].residual_rotation) == exactly((rotation, R0))


@pytest.mark.parametrize("places", [[0.0], [2.0], [L], [1.0, 2.5, 4.0], [2.0, 2.0]])
def test_given_cracks_in_a_propped_cantilever(places):
    x = np.array(places)
    gap = q * L**3 / 24 / EI + (R0 + R1 * q * x * (L - x) / 2) @ (1 - x / L)
    state = solve(PROPPED, UNIFORM, cracks=[fx.Crack(x=places, r0=R0, r1=R1)])
    assert exactly(-gap / (L / 3 / EI + R1 * ((1 - x / L) ** 2).sum())) == state.at(0).M


def test_many_given_cracks_act_as_a_softer_beam():
    places = list((np.arange(10_000) + 0.5) * L / 10_000)
    state = solve(PROPPED, UNIFORM, cracks=[fx.Crack(x=places, r1=L / 10_000 / EI)])
    assert state.at(3).w == pytest.approx(2 * q * L**4 / 192 / EI, rel=1e-6)


def test_given_crack_in_a_column():
    loads, cracks = [fx.NodeLoad(node="B", Fx=1e4)], [fx.Crack(member="AB", x=1, r0=-R0, r1=R1)]
    state = frame({"A": (0, 0), "B": (0, 4)}, {"AB": {}}, {"A": "fixed"}, loads, cracks=cracks).run(fx.Static())
    assert state.at(4, "AB").ux == exactly(1e4 * 4**3 / 3 / EI + 3 * (R0 + R1 * 3e4))


@pytest.mark.parametrize("law", ["uncracked", "ec2", "nonlinear", "aci", "murashev"])
def test_given_crack_adds_its_kink_under_any_law(law):
    whole, cracked = (
        beam(SIMPLE, UNIFORM, SINGLY, cracks=cracks).run(fx.Static(law=law)).at(3).w
        for cracks in ([], [fx.Crack(x=3, r0=R0, r1=R1)])
    )
    assert cracked == promised(whole + (R0 + R1 * q * L**2 / 8) * L / 4)


def discrete(*factors, supports=SIMPLE, section=SINGLY, loads=UNIFORM, **keys):
    steps = [{"default": factor} for factor in factors or [1]]
    return beam(supports, loads, section).run(fx.Static(law="discrete", steps=steps, **{"crack_spacing": 0.25, **keys}))


def by_hand(calibration="ec2", beta=1.0):
    """Place, moment, rotation and residual rotation of each crack of the simple span."""
    x = 3 + 0.25 * np.arange(-11, 12)
    x = x[q * x * (L - x) / 2 > MCR]
    M = q * x * (L - x) / 2
    if calibration == "borcz":
        whole = 0.25 * M / (ES * AS * Z * (D - X2))
        return x, M, whole, whole * (1.1 - 0.3) * MCR / M
    whole = 0.25 * (1 - beta * (MCR / M) ** 2) * M / ECM * (1 / I2 - 1 / I1)
    return x, M, whole, whole * 0.14 / 1.14


@pytest.mark.parametrize("keys", [{}, {"beta": 0.5}, {"calibration": "borcz"}], ids=str)
def test_places_rotations_widths_and_what_stays(keys):
    x, M, whole, residual = by_hand(**keys)
    loaded, half, unloaded = discrete(1, 0.5, 0, **keys).steps
    found = np.array([(c.x, c.M, c.rotation, c.residual_rotation, c.width) for c in loaded.cracks]).T
    np.testing.assert_allclose(found, [x, M, whole, residual, whole * (D - X2)], rtol=1e-6, atol=1e-12)
    lever = np.minimum(x, L - x) / 2
    w, stays = 5 * q * L**4 / 384 / ECM / I1 + whole @ lever, residual @ lever
    assert [step.at(3).w for step in (loaded, half, unloaded)] == promised([w, (w + stays) / 2, stays])


def test_cracks_open_from_the_peak_outward():
    cracks = sorted(discrete().cracks, key=lambda crack: crack.order)
    assert [crack.order for crack in cracks] == list(range(1, len(cracks) + 1))
    assert [abs(c.x - 3) for c in cracks] == pytest.approx(sorted(abs(by_hand()[0] - 3)), abs=1e-6)


def test_first_crack_opens_at_the_cracking_moment():
    factor = MCR / (q * L**2 / 8)
    assert [len(step.cracks) for step in discrete(0.997 * factor, 1.003 * factor).steps] == [0, 1]


PERIMETER = 4 * math.pi * 0.02
SPACINGS = {
    "ec2": (3.4 * 0.04 + 0.425 * 0.8 * 0.5 * 0.02 * B * min(2.5 * (H - D), (H - X2) / 3) / AS) / 1.7,
    "ubysz": 2.38 * (I1 / Z - RATIO * AS * (D - X1)) / (PERIMETER * (H - X1)),
    "180 mm": 0.18,
}


@pytest.mark.parametrize("rule", SPACINGS)
def test_spacing(rule):
    np.testing.assert_allclose(np.diff([c.x for c in discrete(crack_spacing=rule).cracks]), SPACINGS[rule], rtol=1e-6)


def test_reversed_moment_closes_cracks_gradually():
    loaded, slightly, closed = discrete(1, -0.05, -0.2, section=DOUBLY).steps
    assert [c.rotation for c in slightly.cracks] == promised([c.rotation * 0.09 / 1.14 for c in loaded.cracks])
    assert [c.rotation for c in closed.cracks] == exactly([0] * len(loaded.cracks), 1e-12)


def test_cantilever_cracks_in_the_top_from_the_wall():
    cracks = discrete(0.2, supports=CANTILEVER, section=DOUBLY).cracks
    assert [crack.x for crack in cracks[:3]] == pytest.approx([0, 0.25, 0.5], abs=1e-6)
    assert all(crack.rotation < 0 and crack.width > 0 for crack in cracks)


@pytest.mark.parametrize("calibration", ["ec2", "borcz"])
def test_listed_cracks_given_back_reproduce_an_indeterminate_beam(calibration):
    result = discrete(1.3, 0.7, supports=PROPPED, section=DOUBLY, calibration=calibration)
    cracks = [fx.Crack(x=c.x, r0=c.residual_rotation, r1=c.r1) for c in result.cracks]
    given = beam(PROPPED, UNIFORM, DOUBLY, cracks=cracks).run(fx.Static(law="uncracked", loads={"default": 0.7}))
    assert promised(given.at(0).M) == result.at(0).M
    assert result.at(3).w == promised(given.at(3).w)


def test_close_cracks_tend_to_the_smeared_law():
    smeared = beam(PROPPED, UNIFORM, DOUBLY).run(fx.Static(law="ec2"))
    close = discrete(supports=PROPPED, section=DOUBLY, crack_spacing=0.05)
    # The crack at the wall stands for a whole spacing of which half lies in the wall: an error of about 0.05 / 1 m.
    assert close.at(3).w == pytest.approx(smeared.at(3).w, rel=0.05)


def test_axial_tension_past_fctm_is_refused_by_name():
    study = beam(("pin", "roller", "roller"), [*UNIFORM, fx.NodeLoad(node="S3", Fx=500e3)], DOUBLY)
    with pytest.raises(fx.InputError, match="axial tension"):
        study.run(fx.Static(law="discrete"))


def test_axial_tension_that_opens_old_cracks_is_refused_too():
    loads = [fx.Couple(x=L, M=2 * MCR, case="level"), fx.NodeLoad(node="S2", Fx=500e3, case="tension")]
    study = beam(CANTILEVER, loads, DOUBLY)
    with pytest.raises(fx.InputError, match="axial tension"):
        study.run(fx.Static(law="discrete", steps=[{"level": 1}, {"level": 0.1, "tension": 1}]))


def level_moment(spacing, backwards=False):
    """A cantilever under a couple at its tip, drawn from either end."""
    member = fx.Member(nodes=("B", "A") if backwards else ("A", "B"), section=DOUBLY)
    study = fx.Study(
        nodes={"A": (0, 0), "B": (L, 0)},
        members={"AB": member},
        supports={"A": "fixed"},
        loads=[fx.NodeLoad(node="B", Mz=2 * MCR)],
    )
    return study.run(fx.Static(law="discrete", crack_spacing=spacing))


@pytest.mark.parametrize("backwards", [False, True])
def test_cracks_spread_from_the_middle_of_a_level_moment(backwards):
    assert [crack.x for crack in level_moment(0.7, backwards).cracks] == exactly(L / 2 + 0.7 * np.arange(-4, 5))


def test_a_level_moment_is_warned_of_where_one_crack_matters():
    """One of 9 cracks is a tenth of the flexibility, and one of 43 a fiftieth."""
    assert any("the moment is level" in warning for warning in level_moment(0.7).warnings)
    assert not any("the moment is level" in warning for warning in level_moment(0.14).warnings)


@pytest.mark.parametrize("spacing", [0.25, 0.4, 0.45, 0.7, 0.8, 1.3])
def test_a_symmetric_beam_cracks_symmetrically(spacing):
    """Cracks come from both supports of the short span, and meet at its middle in every way."""
    loads = [fx.LineLoad(q=4e4, to=6), fx.LineLoad(q=1e4, from_=6, to=8), fx.LineLoad(q=4e4, from_=8)]
    study = beam(("pin", *3 * ["roller"]), loads, DOUBLY, [6, 2, 6])
    cracks = study.run(fx.Static(law="discrete", crack_spacing=spacing, calibration="borcz")).cracks
    x = np.array([crack.x for crack in cracks if crack.M < 0])
    assert x == pytest.approx(14 - x[::-1], abs=1e-6)
    assert np.diff(x).min() > spacing / 2


@pytest.mark.parametrize("load", [1.1, 1.3])
def test_both_walls_crack_though_one_has_the_greater_moment(load):
    q = load * 12 * MCR / L**2
    study = beam(("fixed", "fixed"), [fx.LineLoad(q=(1.3 * q, 0.7 * q))], DOUBLY)
    state = study.run(fx.Static(law="discrete", crack_spacing=0.35))
    assert state.at(0).M < state.at(L).M < -MCR
    assert [crack.x for crack in state.cracks] == exactly([0, L])


def test_each_support_of_a_short_span_gets_its_own_first_crack():
    """The short span hogs throughout, and the beam is symmetric, so both supports crack, and alike."""
    study = beam(("pin", *3 * ["roller"]), [fx.LineLoad(q=3e4)], DOUBLY, [6, 3.1, 6])
    cracks = [crack for crack in study.run(fx.Static(law="discrete", crack_spacing=0.4)).cracks if crack.M < 0]
    first = sorted(cracks, key=lambda crack: crack.order)[:2]
    assert sorted(crack.x for crack in first) == exactly([6, 9.1])
