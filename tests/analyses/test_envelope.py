"""Envelopes, against closed forms and against arrangements solved one at a time."""

from itertools import product

import numpy as np
import pytest
from builders import AS, DOUBLY, GENERIC, SIMPLE, B, D, H, L, beam, exactly, frame, promised, rectangle
from pytest import approx  # noqa: PT013
from reference import ContinuousBeam, Ec2, Section
from steel_beams import BAR, MP

import flexura as fx
from flexura._analyses.envelope import history

PROBES = {"span": fx.Probe(x=2.5), "support": fx.Probe(x=L)}
LIVE = {"permanent": {"dead": 1}, "variable": {"live": 1}}


def continuous(count, section=GENERIC, dead=1.5e4, live=2.5e4, probes=PROBES):
    """Beside the case `live`, each span has that load as a case of its own."""
    loads = [fx.LineLoad(q=dead, case="dead"), fx.LineLoad(q=live, case="live")]
    loads += [fx.LineLoad(q=live, case=f"span {i + 1}", from_=i * L, to=(i + 1) * L) for i in range(count)]
    return beam(["pin"] + ["roller"] * count, loads, section, probes=probes)


def singly(study, names, **keys):
    patterns = [tuple(np.compress(on, names)) for on in product([0, 1], repeat=len(names))]
    return {on: study.run(fx.Static(loads=dict.fromkeys(["dead", *map(str, on)], 1), **keys)) for on in patterns}


def assert_bounds(result, states, share):
    for probe, quantity in product(result.probes, ("w", "V", "M")):
        values = {on: getattr(state.probes[probe], quantity) for on, state in states.items()}
        slack = share * max(map(abs, values.values())) + 1e-12
        bounds = result.probes[probe][quantity]
        for found, expected in ((bounds.max, max(values.values())), (bounds.min, min(values.values()))):
            assert [found.value, values[found.arrangement.loaded]] == approx([expected] * 2, abs=slack)
            there = states[found.arrangement.loaded].probes[probe]
            assert [found.coincident["M"], found.coincident["V"]] == approx([there.M, there.V], abs=share * 1e5)
    for quantity in ("w", "M"):
        largest = max(state.extremes[quantity].max.value for state in states.values())
        assert result.extremes[quantity].max.value == approx(largest, rel=share)
    for node, bounds in result.reactions.items():
        assert bounds["Fy"].max.value == approx(max(s.reactions[node].Fy for s in states.values()), rel=share)


def test_three_spans_have_the_tabulated_coefficients():
    result = continuous(3, dead=0, live=1e4).run(fx.Envelope(**LIVE))
    support, unit = result.probes["support"]["M"], 1e4 * L**2
    assert (result.arrangements, result.search) == (8, "all")
    found = [support.min.value, support.max.value, result.extremes["M"].max.value]
    assert found == exactly([-7 / 60 * unit, unit / 60, 0.45**2 / 2 * unit])
    assert (support.min.arrangement.loaded, support.max.arrangement.loaded) == (("span 1", "span 2"), ("span 3",))


@pytest.mark.parametrize(
    "keys",
    [
        {"law": "uncracked"},
        {"law": "ec2", "beta": 0.5, "creep_coefficient": 2, "shrinkage": 4e-4},
        {"law": "ec2", "uniform_stiffness": True},
        {"law": "aci"},
        {"law": "murashev"},
        {"law": "kuczynski", "phi": 0.6, "psi": 1},
        {"law": "table"},
        {"law": "nonlinear"},
        {"law": "nonlinear", "tension_stiffening": True},
        {"law": "discrete", "crack_spacing": 0.5},
    ],
    ids=lambda keys: "-".join([keys["law"], *list(keys)[1:2]]),
)
def test_concrete_without_memory_is_each_arrangement_alone(keys):
    study = continuous(2, rectangle(top=4, moment_curvature=[(4e-4, 4.5e4), (7e-3, 2.5e5)]), live=2e4)
    result = study.run(fx.Envelope(**LIVE, memory=False, **keys))
    assert_bounds(result, singly(study, ["span 1", "span 2"], **keys), 1e-3)


@pytest.mark.parametrize("law", ["hinge", "hinge-curvature", "hinge-work", "nonlinear"])
def test_steel_without_memory_is_each_arrangement_alone(law):
    study = continuous(2, BAR, dead=4 * MP / L**2, live=6 * MP / L**2)
    result = study.run(fx.Envelope(**LIVE, law=law, memory=False))
    assert_bounds(result, singly(study, ["span 1", "span 2"], law=law), 1e-2)


@pytest.mark.parametrize(("count", "search"), [(8, "all"), (11, "influence lines")])
def test_many_spans_against_superposition(count, search):
    study = continuous(count, probes={"near": fx.Probe(x=4.1 * L), "mid": fx.Probe(x=5.5 * L)})
    result = study.run(fx.Envelope(**LIVE))
    dead, *parts = (study.run(fx.Static(loads={c: 1})) for c in ["dead", *(f"span {i + 1}" for i in range(count))])
    assert result.search == search
    for probe, quantity in product(result.probes, ("w", "V", "M")):
        base, *each = (getattr(state.probes[probe], quantity) for state in (dead, *parts))
        bounds = result.probes[probe][quantity]
        expected = [base + np.maximum(each, 0).sum(), base + np.minimum(each, 0).sum()]
        assert [bounds.max.value, bounds.min.value] == exactly(expected)


def test_a_cracked_beam_of_many_spans_says_how_it_was_searched():
    study = continuous(9, DOUBLY)
    result = study.run(fx.Envelope(**LIVE, law="ec2", memory=False))
    assert any("influence lines" in warning for warning in result.warnings)
    chequered = study.run(fx.Static(law="ec2", loads={"dead": 1} | {f"span {i}": 1 for i in (1, 3, 5, 7, 9)}))
    assert result.probes["span"]["w"].max.value == promised(chequered.probes["span"].w)


def test_memory_against_the_reference_solver():
    """Each arrangement meets the largest stresses of all of them, which in turn follow from those cracks."""
    section, model = Section([(B, H)], [(AS, D), (AS, H - D)], net=False), ContinuousBeam([L, L], 1500)
    law, loads = Ec2(section), [1.5e4 + 2.5e4 * np.array(on) for on in product([0, 1], repeat=2)]
    for _ in range(8):
        solved = [model.solve(law, q, np.zeros(2)) for q in loads]
        law.worst = np.max([law.ratios(M) for *_, M in solved], axis=0)
    probes = {"mid": fx.Probe(x=3), "support": fx.Probe(x=L)}
    result = continuous(2, DOUBLY, probes=probes).run(fx.Envelope(**LIVE, law="ec2"))
    w, M = result.probes["mid"]["w"], result.probes["support"]["M"]
    sags, moments = [sag[0] for _, sag, _ in solved], [X[0] for X, *_ in solved]
    assert [w.max.value, w.min.value] == approx([max(sags), min(sags)], abs=0.01 * max(sags))
    assert [M.max.value, M.min.value] == approx([max(moments), min(moments)], rel=0.01)


@pytest.mark.parametrize(
    ("section", "keys"),
    [
        (DOUBLY, {"law": "ec2"}),
        (DOUBLY, {"law": "aci"}),
        (DOUBLY, {"law": "nonlinear", "tension_stiffening": True}),
        (DOUBLY, {"law": "discrete", "crack_spacing": 0.5}),
        (BAR, {"law": "hinge-work"}),
        (BAR, {"law": "nonlinear"}),
    ],
)
def test_memory_of_a_simple_span_is_loading_and_unloading(section, keys):
    study = continuous(1, section, *((5e4, 6e4) if section is BAR else (1e4, 2.5e4)))
    full, dead = study.run(fx.Static(steps=[{"dead": 1, "live": 1}, {"dead": 1}], **keys)).steps
    bounds = study.run(fx.Envelope(**LIVE, **keys)).probes["span"]["w"]
    assert [bounds.max.value, bounds.min.value] == promised([full.probes["span"].w, dead.probes["span"].w])


LORRY = {"axles": [4e4, 8e4], "spacing": [2.0]}


def test_vehicle_runs_both_ways():
    result = beam(SIMPLE, probes={"left": fx.Probe(x=2), "right": fx.Probe(x=4)}).run(fx.Envelope(vehicle=LORRY))
    left, right = (result.probes[name]["M"].max for name in ("left", "right"))
    assert [left.value, right.value] == approx([8e4 * 4 / 3 + 4e4 * 2 / 3] * 2, rel=1e-6)
    assert (left.arrangement.direction, right.arrangement.direction) == ("forward", "backward")
    assert [left.arrangement.position, right.arrangement.position] == approx([4, 2], abs=1e-5)
    assert [result.reactions[node]["Fy"].max.value for node in ("S1", "S2")] == approx([8e4 + 4e4 * 2 / 3] * 2)
    # Mid-span halves the distance from the heavy axle to the resultant.
    assert result.extremes["M"].max.value == promised(12e4 * (L - 2 / 3) ** 2 / (4 * L))


def test_governing_vehicle_on_a_cracked_beam_gives_the_same_alone():
    supports, dead = ("pin", "roller", "roller"), fx.LineLoad(q=1e4)
    envelope = fx.Envelope(law="ec2", memory=False, vehicle={**LORRY, "step": 1.0})
    result = beam(supports, [dead], DOUBLY, probes=PROBES).run(envelope)
    for probe, found in (("span", result.probes["span"]["w"].max), ("support", result.probes["support"]["M"].min)):
        front, back = found.arrangement.position, 2.0 if found.arrangement.direction == "backward" else -2.0
        axles = [fx.PointLoad(P=P, x=x) for P, x in ((4e4, front), (8e4, front + back)) if 0 <= x <= 2 * L]
        alone = beam(supports, [dead, *axles], DOUBLY, probes=PROBES).run(fx.Static(law="ec2")).probes[probe]
        assert [found.coincident["w"], found.coincident["M"]] == approx([alone.w, alone.M], rel=1e-3, abs=1e-12)


def two_bays(loads, section=GENERIC):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (L, 4), "D": (L, 0), "E": (2 * L, 4), "F": (2 * L, 0)}
    members = {name: {} for name in ("AB", "BC", "DC", "EC", "FE")}
    probes = {"girder": fx.Probe(member="BC", x=3), "column": fx.Probe(member="DC", x=3)}
    return frame(nodes, members, dict.fromkeys("ADF", "fixed"), loads, section, probes=probes)


def test_frame_is_loaded_member_by_member_and_node_by_node():
    loads = [
        fx.LineLoad(member=name, q=q, direction="gravity", case=case)
        for name in ("BC", "EC")
        for q, case in ((1.5e4, "dead"), (2e4, "live"), (2e4, name))
    ]
    study = two_bays(loads + [fx.NodeLoad(node="B", Fx=3e4, case=case) for case in ("live", "node B")], DOUBLY)
    result = study.run(fx.Envelope(**LIVE, law="ec2", memory=False))
    assert_bounds(result, singly(study, ["BC", "EC", "node B"], law="ec2"), 1e-3)


def test_vehicle_crosses_a_member_that_is_drawn_backward():
    worst = two_bays([]).run(fx.Envelope(vehicle={"axles": [1e5], "path": ["BC", "EC"]})).probes["girder"]["M"].min
    load = fx.PointLoad(member="EC", P=1e5, x=2 * L - worst.arrangement.position, direction="gravity")
    assert worst.value == exactly(two_bays([load]).run(fx.Static()).probes["girder"].M)


@pytest.mark.parametrize("memory", [False, True])
@pytest.mark.parametrize(("section", "law"), [(BAR, "hinge"), (BAR, "nonlinear"), (DOUBLY, "nonlinear")])
def test_an_overloaded_arrangement_is_named(section, law, memory):
    with pytest.raises(fx.CapacityError, match="span"):
        continuous(2, section, live=3e5).run(fx.Envelope(**LIVE, law=law, memory=memory))


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({}, "variable"),
        ({"variable": {"snow": 1}}, "snow"),
        ({"vehicle": {"axles": [1e4, 1e4]}}, "spacing"),
        ({"vehicle": {"axles": [1e4], "step": 1e-5}}, "step"),
    ],
)
def test_wrong_input_is_named(keys, named):
    with pytest.raises(fx.InputError, match=named):
        continuous(2).run(fx.Envelope(**keys))


def test_on_a_foundation_the_load_comes_and_goes_between_free_nodes():
    """An even load bends no free beam. Half of it gives `q / (4 λ²) · exp(-π/4) · sin(π/4)` (Hetényi, 1946)."""
    q, k, EI = 1e4, 4e7, 1e7  # λ = 1/m
    section = fx.Generic(EA=1e9, EI=EI)
    study = beam(["free"] * 3, [fx.LineLoad(q=q, case="live")], section, spans=[12, 12], foundation=k)
    peak = study.run(fx.Envelope(variable={"live": 1})).extremes["M"].max
    assert peak.value == promised(q / 4 * np.exp(-np.pi / 4) * np.sin(np.pi / 4))
    assert len(peak.arrangement.loaded) == 1


@pytest.mark.parametrize("keys", [{"law": "ec2", "shrinkage": 3e-4}, {"law": "aci"}])
def test_estimates_leave_out_no_arrangement_that_governs(keys, monkeypatch):
    study = continuous(2, DOUBLY, dead=1e4, live=8e3)
    envelope = {**LIVE, **keys, "vehicle": {"axles": [2e4, 4e4], "spacing": [2.0], "step": 0.4}}
    solved = []
    note = history.Screen.note_solved

    def count_and_note(screen, numbers, effects):
        solved.extend(numbers)
        note(screen, numbers, effects)

    monkeypatch.setattr(history.Screen, "note_solved", count_and_note)
    screened = study.run(fx.Envelope(**envelope))
    assert 0 < len(solved) < screened.arrangements

    monkeypatch.setattr(history, "is_worth_screening", lambda *counts: False)
    monkeypatch.setattr(history._MergedHistory, "_likely_leaders", lambda _, numbers, *how: numbers)
    in_full = continuous(2, DOUBLY, dead=1e4, live=8e3).run(fx.Envelope(**envelope))
    assert screened.warnings == in_full.warnings
    for quantity in ("w", "ux", "rotation", "V", "M"):
        found, expected = (getattr(result.diagrams["beam"], quantity) for result in (screened, in_full))
        slack = 2e-4 * np.abs([expected.max, expected.min]).max()
        assert np.array([found.max, found.min]) == approx(np.array([expected.max, expected.min]), abs=slack)
        for side in ("max", "min"):
            found, expected = (getattr(result.extremes[quantity], side) for result in (screened, in_full))
            assert found.value == approx(expected.value, abs=slack)
