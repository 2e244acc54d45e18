"""Under restraint, the steel's stress in a crack is at least that of the cracking force."""

import numpy as np
import pytest
from builders import AS, CONCRETE, DOUBLY, ECM, ES, FCTM, B, D, H, beam, promised
from restrained import CRACKING_FORCE, CRACKING_STRAIN, PHI, held_slab, tie_width
from stress_model import REGRESSIONS

import flexura as fx
from flexura._analyses.serviceability.crack_control import crack_widths
from flexura._analyses.serviceability.restraint import passing_stress


def states(study, first, then, **lasting):
    """A short load and a lasting one after it."""
    analyses = {
        "first": fx.Static(law="ec2", loads=first),
        "then": fx.Static(law="ec2", loads=then, after="first", beta=0.5, **lasting),
    }
    whole = study(analyses)
    return whole.run("first")._solver_state, whole.run("then")._solver_state


def slab_width(shrinkage, cooling, lasting_cooling=0):
    _, final = states(
        held_slab, {"cold": cooling}, {"cold": lasting_cooling}, creep_coefficient=PHI, shrinkage=shrinkage
    )
    return crack_widths(final).max()


def test_cracks_that_cooling_left_open_under_the_cracking_force():
    assert slab_width(2e-4, 20) == pytest.approx(tie_width(CRACKING_FORCE), rel=0.005)


@pytest.mark.parametrize(("share", "cracks"), [(0.98, False), (1.02, True), (2, True)])
def test_a_held_slab_cracks_when_its_concrete_reaches_fctm(share, cracks):
    """The bars stay unstrained, so the concrete alone carries the restraint."""
    expected = tie_width(CRACKING_FORCE) if cracks else 0
    assert slab_width(share * CRACKING_STRAIN, 0) == pytest.approx(expected, rel=0.005)


def test_more_imposed_strain_never_narrows_a_crack():
    found = np.array([[slab_width(strain, cooling) for strain in (1e-4, 4.8e-4, 15e-4)] for cooling in (0, 20, 60)])
    assert (found[1:] >= 0.995 * found[:-1]).all()
    assert (found[:, 1:] >= 0.995 * found[:, :-1]).all()


def test_cooling_cracks_a_slab_that_has_shrunk_though_neither_would_alone():
    cooling = 0.6 * FCTM / ECM / CONCRETE.thermal_expansion
    cooled, final = states(held_slab, {"cold": cooling}, {}, creep_coefficient=PHI, shrinkage=0.6 * CRACKING_STRAIN)
    _, unloaded = states(held_slab, {"cold": cooling}, {})
    assert crack_widths(final).max() == 0
    assert crack_widths(final, passing_stress(final, cooled, unloaded)).max() == promised(tie_width(CRACKING_FORCE))


def two_spans(analyses):
    loads = [fx.LineLoad(q=1e3, case="load"), fx.NodeLoad(node="S2", settlement=-1e-3, case="lift")]
    return beam(("pin", "roller", "roller"), loads, DOUBLY, analyses=analyses)


def beam_width(M):
    """Of `DOUBLY` at `Ecm`."""
    n = ES / ECM
    x = max(np.roots([B / 2, 2 * n * AS, -n * AS * H]))
    stress = n * M * (D - x) / (B * x**3 / 3 + n * AS * ((D - x) ** 2 + (H - D - x) ** 2))
    ratio = AS / B / min(2.5 * (H - D), (H - x) / 3)
    strain = max(stress - 0.4 * FCTM / ratio * (1 + n * ratio), 0.6 * stress) / ES
    return (3.4 * 0.04 + 0.17 * 0.02 / ratio) * strain


def test_a_settlement_opens_old_cracks_under_the_cracking_moment():
    cracking_moment = FCTM * (B * H**3 / 12 + 2 * ES / ECM * AS * (D - H / 2) ** 2) / (H / 2)
    _, final = states(two_spans, {"lift": 20}, {"lift": 4})
    assert np.abs(final.stations.forces[1]).max() < 0.7 * cracking_moment
    assert crack_widths(final).max() == promised(beam_width(cracking_moment))


@pytest.mark.parametrize("lift", [0, 1e-4])
def test_an_unloaded_beam_keeps_the_width_of_its_small_moment(lift):
    """And a trace of restraint changes nothing."""
    _, final = states(two_spans, {"load": 25}, {"load": 4, "lift": lift})
    assert crack_widths(final).max() == promised(beam_width(np.abs(final.stations.forces[1]).max()))


@pytest.mark.parametrize(("has_top_bars", "warns"), [(False, True), (True, False)])
def test_a_restraint_that_opens_a_face_without_bars_is_warned_of(has_top_bars, warns):
    """Tension on the line of the bottom bars alone turns the section until its soffit is compressed."""
    bars = {"count": 3, "diameter": 0.02, "material": fx.Steel(grade="B500")}
    layers = [bars | {"bottom": 0.04}] + [bars | {"top": 0.04}] * has_top_bars
    section = fx.Rectangle(b=0.3, h=0.5, material=fx.Concrete(grade="C30/37"), bars=layers)
    tie = fx.Study(
        nodes={"A": (0, 0), "B": (4, 0)},
        members={"AB": fx.Member(nodes=("A", "B"), section=section)},
        supports={"A": "pin", "B": "roller"},
        loads=[fx.NodeLoad(node="B", Fx=5e5), fx.LineLoad(member="AB", q=1e3)],
    )
    warnings = tie.run(fx.Static(law="ec2")).warnings
    assert any("turns as a hinge against its moment" in warning for warning in warnings) == warns


def test_a_crack_that_prestress_holds_shut_is_no_hinge():
    study = fx.load(REGRESSIONS / "loaded-by-tests" / "a-pretensioned-beam-without-bars-cracks-a-little.toml")
    followed = study.run("t")
    assert followed.times[-1].diagrams["beam"].cracked.any()
    assert not any("as a hinge" in warning for warning in followed.warnings)
