"""Variants run together are refused, and warned of, exactly as each is alone."""

import pickle

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import flexura as fx
from flexura._analyses.sweep.remarks import MAX_KINDS, WARNING, Remark, summarise
from flexura._analyses.variation import chunks
from flexura._analyses.variation.checkpoints import Checkpoints
from flexura._analyses.variation.column_model import ColumnModel, build_in_groups
from flexura._analyses.variation.outcomes import Failure, Outcomes, failure_of
from flexura._analyses.variation.parameters import Parameter
from flexura._analyses.variation.run import run_variants
from flexura._core.columns import unanimous
from flexura._core.messages import Amount, Message, detail, template_of
from flexura._validation import fault

# The first variant has the first value of each. Any one may go to its second alone, but not all pairs may.
RANGES = {
    "h": (1.5, 0.3),
    "hf": (0.1, 0.35),
    "cover": (0.05, 0.31),
    "fcm": (50e6, 25e6),
    "Ecm": (36e9, 24e9),
    "eps_c1": (0.0028, 0.0017),
    "fy": (400e6, 600e6),
    "eps_u": (0.004, 0.0028),
    "from": (0.5, 2.2),
    "to": (3.5, 1.8),
    "q": (2e4, 9e4),
    "warm": (0.0, 20.0),
    "Fx": (0.0, 1e4),
}


def tee_beam(law, **values):
    concrete = {"type": "concrete", "fcm": "$fcm", "Ecm": "$Ecm", "eps_c1": "$eps_c1"}
    bars = [
        {"count": 3, "diameter": 0.016, "bottom": "$cover", "material": "steel"},
        {"count": 3, "diameter": 0.016, "top": 0.05, "material": "steel"},
    ]
    tee = {"shape": "tee", "bf": 0.8, "hf": "$hf", "bw": 0.3, "h": "$h", "material": "concrete", "bars": bars}
    return fx.Study(
        parameters={name: first for name, (first, _) in RANGES.items()} | values,
        materials={"concrete": concrete, "steel": {"type": "steel", "E": 2e11, "fy": "$fy", "eps_u": "$eps_u"}},
        sections={"main": tee},
        beam={"spans": [4], "supports": ["pin", "pin"], "section": "main"},
        loads=[
            {"case": "own", "self_weight": True},
            {"case": "use", "q": "$q", "from": "$from", "to": "$to"},
            {"case": "use", "temperature": "$warm"},
            {"case": "use", "node": "S2", "Fx": "$Fx"},
        ],
        analyses={"static": {"type": "static", "law": law, "loads": {"use": 1}}},
    )


def run(study, columns):
    columns = {Parameter(name, column[0]): column for name, column in columns.items()}
    return run_variants(study._scope, "static", columns, {"w": "extremes.w.max.value"}, "test").outcomes


@pytest.fixture
def described(monkeypatch):
    """How many variants each copy of the descriptions was made for."""
    sizes, describe = [], ColumnModel.describe
    monkeypatch.setattr(
        ColumnModel, "describe", lambda self, chosen: sizes.append(len(chosen)) or describe(self, chosen)
    )
    monkeypatch.setattr("flexura._analyses.variation.run.chunk_size", lambda *_, **__: 1000)
    return sizes


@pytest.mark.parametrize("law", ["ec2", "nonlinear"])
def test_each_variant_has_the_faults_and_the_warnings_that_it_has_alone(law, described):
    generator = np.random.default_rng(3)
    columns = {name: generator.choice(ends, 120, p=[0.7, 0.3]) for name, ends in RANGES.items()}
    for name, (first, _) in RANGES.items():
        columns[name][0] = first
    outcomes = run(tee_beam(law), columns)
    assert max(described) > 100
    assert 10 < len(outcomes.failures) < 100
    for index in range(120):
        try:
            alone = tee_beam(law, **{name: float(column[index]) for name, column in columns.items()}).run("static")
        except (fx.InputError, fx.AnalysisError) as error:
            alone = failure_of(error)
        if isinstance(alone, Failure):
            assert outcomes.failures[index].status == alone.status
        else:
            assert outcomes.values[index, 0] == approx(alone.extremes["w"].max.value, rel=1e-4)
            assert outcomes.warnings.get(index, []) == list(alone.warnings)


@pytest.mark.parametrize("law", ["ec2", "nonlinear"])
def test_every_check_on_the_way_takes_columns(law, described, monkeypatch):
    """One that does not would cost a sweep most of its speed."""
    monkeypatch.setattr(chunks, "_solve", None)
    shares = np.linspace(0.01, 0.1, 120)
    run(tee_beam(law), {name: first + shares * (second - first) for name, (first, second) in RANGES.items()})
    assert described == [120]


def test_variants_are_built_in_groups_without_those_that_are_refused():
    def build(variants):
        if np.any(variants == 2):
            raise fault("is wrong")
        return unanimous(variants % 4 == 3), variants.tolist()

    expected = [(False, [0, 1]), (True, [3]), (True, [7]), (False, [4, 5, 6])]
    assert list(build_in_groups(build, np.arange(8))) == expected


def test_code_that_takes_only_floats_gets_them_and_its_own_errors_are_not_hidden():
    assert list(build_in_groups(lambda variants: variants.item(), np.arange(3))) == [0, 1, 2]
    with pytest.raises(TypeError):
        list(build_in_groups(lambda variants: len(None), np.arange(3)))


def cracked(member, ratio):
    place = detail(Message("x = {x} of member {member}", x=Amount(ratio, "m"), member=member))
    return Message("at {place}, the moment is {ratio:.2f} times that at cracking", place=place, ratio=ratio)


def test_warnings_are_of_one_kind_if_only_their_numbers_and_places_differ():
    messages = [cracked("AB", 1.5), "load 1 is idle", cracked("left, upper", 12.0), "load 2 is idle"]
    said = summarise([Remark(index, WARNING, message) for index, message in enumerate(messages)], 9)
    assert said == [
        f"2 of 9 variants warn; the first, at index 0: {messages[0]}",
        "1 of 9 variants warn; the first, at index 1: load 1 is idle",
        "1 of 9 variants warn; the first, at index 3: load 2 is idle",
    ]


def test_too_many_kinds_of_warning_are_counted():
    said = summarise([Remark(index, WARNING, f"kind {index}") for index in range(MAX_KINDS + 7)], 100)
    assert len(said) == MAX_KINDS + 1
    assert "7 more kinds" in said[-1]


def test_a_sweep_gives_one_warning_for_each_kind_whatever_its_numbers():
    grid = {"h": np.linspace(1.4, 2.0, 5), "q": np.linspace(1e4, 3e4, 5)}
    result = tee_beam("ec2").run(fx.Sweep(analysis="static", grid=grid, outputs={"w": "extremes.w.max.value"}))
    assert len({remark.message for remark in result.remarks}) > 25
    assert [warning[:22] for warning in result.warnings] == ["25 of 25 variants warn"] * 2  # weight, and deep beam


def test_a_warning_keeps_its_template_and_its_quantities_on_disk_and_between_processes(tmp_path):
    warning = cracked("AB", 1.5)
    outcomes = Outcomes(
        np.array([[1.0], [np.nan]]), {1: Failure("capacity", warning)}, {0: [warning]}, {0: {"w": "no"}}
    )
    Checkpoints(tmp_path, "sweep", "a" * 32).write(0, outcomes)
    for back in (Checkpoints(tmp_path, "sweep", "a" * 32).resume([2])[0], pickle.loads(pickle.dumps(outcomes))):
        assert (back.failures, back.warnings, back.missing) == (outcomes.failures, outcomes.warnings, outcomes.missing)
        assert template_of(back.warnings[0][0]) == "at {}, the moment is {} times that at cracking"
        assert back.failures[1].message.parts == warning.parts
        np.testing.assert_array_equal(back.values, outcomes.values)


def test_a_few_variants_that_yield_are_solved_apart_and_as_each_is_alone(monkeypatch, described):
    monkeypatch.setattr("flexura._analyses.variation.run.chunk_size", lambda variants, batched: variants)
    values = {"h": 0.5, "eps_u": 0.05, "from": 0.0, "to": 4.0}
    q = np.linspace(1e4, 4e4, 200)
    yielding = [3, 90, 199]
    q[yielding] = 5.35e4, 5.38e4, 5.41e4  # about 8 * As * fy * z / L**2
    outcomes = run(tee_beam("nonlinear", **values), {"q": q})
    assert described == [200, 3]
    for variant in (0, *yielding):
        alone = tee_beam("nonlinear", q=float(q[variant]), **values).run("static")
        assert outcomes.values[variant, 0] == approx(alone.extremes["w"].max.value, rel=1e-6)
