"""Each safeguard of Newton's method has a model that is right with it, and fails without it."""

from dataclasses import fields, replace

import pytest
from properties.invariance import CUT_AT
from properties.redrawing import as_frame, cut
from stress_model import REGRESSIONS, Model, between, scaled

from flexura._engine.nonlinear import convergence
from flexura._engine.nonlinear.options import FINE, NORMAL, Safeguards

NO_CONVERGENCE_WITHOUT = {
    "line_search": "full-steps-overshoot-and-a-quartic-swings",
    "monotone_transfer": "full-steps-overshoot-and-a-quartic-swings",
    "crushing_limit": "a-step-leaps-past-crushing",
    "section_restart": "all-concrete-is-open-where-the-moment-turns",
    "element_division": "hinges-do-not-settle-in-a-second-load-step",
    "slack_sections": "an-unloaded-frame-is-unloaded-again",
}


def without(safeguard, model, options=NORMAL):
    return model.with_options(replace(options, safeguards=Safeguards(**{safeguard: False})))


def undivided(model, **safeguards):
    """`element_division` can stand in for `second_try`, whose test therefore does without it."""
    return model.with_options(replace(NORMAL, safeguards=Safeguards(element_division=False, **safeguards)))


def test_every_safeguard_is_tested():
    own_tests = [name for name in globals() if name.startswith("test_without_")]
    for safeguard in {field.name for field in fields(Safeguards)} - NO_CONVERGENCE_WITHOUT.keys():
        assert any(name.startswith(f"test_without_{safeguard}_") for name in own_tests)


@pytest.mark.parametrize("safeguard", NO_CONVERGENCE_WITHOUT)
def test_no_equilibrium_is_found_without(safeguard):
    model = Model(REGRESSIONS / f"{NO_CONVERGENCE_WITHOUT[safeguard]}.toml")
    # `write_off` can stand in for other safeguards, so it is off on both sides.
    plain = Safeguards(write_off=False)
    assert model.with_options(replace(NORMAL, safeguards=plain)).run().status == "ok"
    lacking = replace(plain, **{safeguard: False})
    assert model.with_options(replace(NORMAL, safeguards=lacking)).run().status == "no convergence"


def test_without_second_try_a_frame_stops_at_a_load_that_tension_carries():
    beam = Model(REGRESSIONS / "slow" / "tension-holds-a-mechanism-with-two-hinges-at-a-joint.toml")
    model = beam.with_structure(as_frame(beam.structure))
    assert undivided(model).run().status == "ok"
    assert undivided(model, second_try=False).run().status == "capacity"


def test_without_saddle_escape_a_stable_frame_is_said_to_buckle():
    model = Model(REGRESSIONS / "two-hinges-side-by-side-lock-each-other-by-turns.toml")
    assert model.run().status == "ok"
    assert without("saddle_escape", model).run().status == "instability"


def test_without_secant_step_a_tie_just_at_cracking_has_no_answer():
    model = Model(REGRESSIONS / "a-tie-lies-just-at-cracking-in-second-order.toml")
    assert model.with_options(FINE).run().status == "ok"
    assert without("secant_step", model, FINE).run().status == "no convergence"


def test_without_snap_back_retry_a_crack_that_snaps_open_finds_no_equilibrium():
    model = Model(REGRESSIONS / "slow" / "a-steadied-crack-swings-with-full-steps.toml")
    assert any("more than one equilibrium" in warning for warning in model.run().warnings)
    assert without("snap_back_retry", model).run().status == "no convergence"


def test_without_long_step_rotation_creeps_between_the_hinges_of_a_squashed_column():
    whole = Model(REGRESSIONS / "rotation-creeps-between-the-hinges-of-a-squashed-column.toml")
    frame = whole.structure
    for name, line in whole.structure.members.items():
        frame = cut(frame, name, [CUT_AT * line.length])
    model = whole.with_structure(frame)
    assert model.run().status == "ok"
    assert without("long_step", model).run().status == "no convergence"


def test_without_write_off_a_section_swings_for_ever():
    model = Model(REGRESSIONS / "slow" / "a-full-step-is-owed-for-ever.toml")
    first, second = model.analysis.steps
    model.analysis = model.analysis.model_copy(update={"steps": (first, between(first, second, 0.75))})
    assert model.run().status == "ok"
    assert without("write_off", model).run().status == "no convergence"


def test_without_element_division_the_moment_of_a_yielded_tie_is_wrong():
    """Far from its ends a tie bends to `q / N`, with the hardening modulus."""
    model = Model(REGRESSIONS / "closed-form" / "a-yielded-tie-has-no-bending-stiffness.toml")
    M = 2e9 * 0.05 * 0.08**3 / 12 * 200 / 987e3
    assert pytest.approx(M, rel=0.01) == model.run().at(2).M
    # What is left is magnified rounding: the last digits of the load move it between 9 and 40 % off.
    assert pytest.approx(M, rel=0.01) != undivided(model).run().at(2).M


def test_a_yielded_tie_says_that_its_moment_is_rough():
    model = Model(REGRESSIONS / "closed-form" / "a-yielded-tie-has-no-bending-stiffness.toml")
    (warning,) = model.run().warnings
    assert "the tension alone yields the whole section" in warning
    assert not model.run(model.analysis.model_copy(update={"loads": {"default": 0.9}})).warnings


def test_without_hinge_cell_stiffening_a_load_that_is_carried_is_refused():
    model = Model(REGRESSIONS / "slow" / "the-cell-of-a-hinge-defeats-the-series-of-second-order.toml")
    refused_from = without("hinge_cell_stiffening", model).run().load_factor
    more = model.analysis.model_copy(update={"loads": scaled(model.analysis.loads, 1.005 * refused_from)})
    assert model.run(more).status == "ok"


def test_without_hinge_rounding_a_hinge_at_rest_seems_to_turn(monkeypatch):
    """Each step is measured both ways. The count of iterations along the path would depend on rounding itself."""
    measured = convergence._spring_openings
    options = replace(FINE, safeguards=Safeguards(hinge_rounding=False))
    saved = []

    def measure_both_ways(step, springs):
        opening, change = measured(step, springs)
        trial = replace(step.trial, problem=replace(step.trial.problem, options=options))
        _, bare_change = measured(replace(step, trial=trial), springs)
        saved.append(change.sum() < FINE.strain_tolerance * opening.sum() < bare_change.sum())
        return opening, change

    monkeypatch.setattr(convergence, "_spring_openings", measure_both_ways)
    Model(REGRESSIONS / "rounding-turns-a-free-hinge.toml").finer().run()
    assert any(saved)
