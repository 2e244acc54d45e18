"""One model file, in which one analysis has stages and another has none."""

import pytest

import flexura as fx

DAY = 86400
SPAN, LOAD = 8.0, 20e3
PROP_OUT = {"age": 42 * DAY, "supports": {"S2": "free"}}


def study(middle, stages, hinges=(), tendons=()):
    steel = fx.Steel(grade="B500B")
    bars = [fx.Bars(count=3, diameter=0.016, material=steel, **{face: 0.05}) for face in ("top", "bottom")]
    section = fx.Rectangle(b=0.3, h=0.55, material=fx.Concrete(grade="C30/37"), bars=bars)
    return fx.Study(
        parameters={"q": LOAD},
        beam=fx.Beam(spans=[SPAN / 2] * 2, supports=["pin", middle, "roller"], hinges=hinges, section=section),
        loads=[{"case": "g", "q": "$q"}],
        tendons=tendons,
        cases={"g": "permanent"},
        probes={"mid": {"x": SPAN / 2}},
        analyses={
            "life": {"type": "time", "stages": stages, "times": [30 * DAY]},
            "uls": {"type": "strength"},
            "plain": {"type": "static"},
            "cut": {"type": "section", "probe": "mid"},
            "pick": {"type": "design", "checks": ["uls"], "choose": {"q": [LOAD]}},
            "many": {"type": "sweep", "analysis": "plain", "grid": {"q": [1e3, 2e3]}, "outputs": {"w": "probes.mid.w"}},
        },
    )


def said(result):
    return [warning for warning in result.warnings if "the stages of 'life'" in warning]


@pytest.mark.parametrize("name", ["uls", "plain", "pick", "many"])
def test_a_prop_that_only_a_stage_removes_is_warned_of(name):
    (warning,) = said(study("roller", [PROP_OUT]).run(name))
    assert "other supports at S2" in warning


@pytest.mark.parametrize("name", ["life", "cut"])
def test_what_does_not_stand_on_the_prop_is_not_warned(name):
    assert not said(study("roller", [PROP_OUT]).run(name))


def test_a_prop_that_the_first_stage_gives_leaves_the_finished_structure_to_the_others():
    propped = study("free", [{"age": 28 * DAY, "loads": {"g": 1.0}, "supports": {"S2": "roller"}}, PROP_OUT])
    check = propped.run("uls")
    assert not said(check)
    assert check.probes["mid"].sagging.value == pytest.approx(1.35 * LOAD * SPAN**2 / 8)
    in_the_end = propped.run("life").times[-1].probes["mid"].M
    assert in_the_end == pytest.approx(LOAD * SPAN**2 / 8)


def test_a_hinge_that_only_a_stage_closes_is_warned_of():
    (warning,) = said(study("roller", [{"age": 42 * DAY, "close": ["S2"]}], hinges=[SPAN / 2]).run("uls"))
    assert "close hinges" in warning


def test_a_tendon_that_only_a_stage_removes_is_warned_of():
    tendon = {
        "name": "temporary",
        "material": fx.Steel(grade="Y1860S7"),
        "area": 150e-6,
        "force": 150e3,
        "stressing": "post-tensioned",
        "profile": [[0.0, 0.1], [SPAN, 0.1]],
    }
    (warning,) = said(study("free", [{"age": 42 * DAY, "remove": ["temporary"]}], tendons=[tendon]).run("plain"))
    assert "remove the tendons temporary" in warning
