"""Each law's tangent against central differences of its own strains, in each of its regimes."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from builders import MCR, rectangle
from steel_beams import MP, NP, SECTIONS

from flexura._core.arrays import matvec
from flexura._laws.capabilities import CarriesStrains
from flexura._laws.cracking.crack_rotation import CrackRotation, Cracks, SmearedCracks
from flexura._laws.inelastic.hinge_rotation import Hinges
from flexura._laws.registry import member_law, section_law
from flexura._laws.secant.base import Secant
from flexura._laws.settings import LawSettings
from flexura._laws.stations import Run, Stations
from flexura._sections.capacity import plastic_limit
from flexura._sections.tabulation import tabulate

SECTION = rectangle(top=4, moment_curvature=[(4e-4, 45e3), (3e-3, 120e3), (0.01, 260e3)])
MOMENTS = MCR * np.array([-3.1, -1.4, -0.4, 0.05, 0.5, 1.3, 2.2, 3.6])
LAWS = {
    "elastic": {"creep_coefficient": 2, "shrinkage": 4e-4},
    "uncracked": {"law": "uncracked", "creep_coefficient": 2, "shrinkage": 4e-4},
    "ec2": {"law": "ec2"},
    "ec2 sustained": {"law": "ec2", "beta": 0.5, "creep_coefficient": 2, "shrinkage": 4e-4},
    "aci": {"law": "aci"},
    "branson": {"law": "aci", "branson": True},
    "murashev": {"law": "murashev"},
    "murashev sustained": {"law": "murashev", "sustained": True},
    "kuczynski": {"law": "kuczynski", "phi": 0.7, "psi": 0.8},
    "table": {"law": "table"},
    "nonlinear": {"law": "nonlinear"},
    "nonlinear in bending": {"law": "nonlinear", "axial_interaction": False},
    "stiffened": {"law": "nonlinear", "tension_stiffening": True},
}
# Earlier moments over Mcr.
PASTS = {"first loading": (), "cracked below": (2.7,), "cracked on both faces": (2.7, -2.0)}
AXIAL_FORCES = {"bending": 0.0, "compression": -3e5, "tension": 9e4}


def repeated(section, count):
    return tabulate([section]).take(np.zeros(count, dtype=int))


def with_tendon(sections):
    y = np.full((1, len(sections)), 0.12)
    return sections.add_tendons(y=y, area=3e-4, E=195e9, fy=1.6e9, hardening=0.0, eps_u=np.inf, locked_force=3e5)


def unloaded(law, sections):
    sections = law.prepared(sections)
    nothing = np.zeros((2, len(sections)))
    return Stations(sections, law.initial_history(sections), nothing, nothing)


def loaded(law, stations, forces):
    """The stations under these forces; for a law that carries strains, at the strains that balance them."""
    stations = stations.under(forces)
    if not isinstance(law, CarriesStrains):
        return stations
    if not stations.section_strains.any():
        stations = replace(stations, section_strains=law.afresh(stations)[0])
    for _ in range(100):
        step = law.respond(stations).strain_unknowns.following(forces) - stations.section_strains
        size = np.abs(step[0]) + np.abs(step[1]) * stations.sections.depth
        damped = step * 5e-4 / np.maximum(size, 5e-4)
        stations = replace(stations, section_strains=stations.section_strains + damped)
        if size.max() < 1e-14:
            return stations
    raise AssertionError("the sections find no balance")


def differences(function, at, steps):
    """Central differences `(2, 2, n)` of a function of pairs `(2, n)`."""
    columns = []
    for step in np.diag(steps)[:, :, None]:
        columns.append((function(at + step) - function(at - step)) / (2 * step.max()))
    return np.stack(columns, axis=1)


def assert_same_matrix(found, expected, lengths=(1.0, 0.5), share=2e-5):
    """To a share of each station's largest entry, with moments and curvatures scaled by the depth."""
    scale = np.outer(lengths, lengths)[:, :, None]
    error = np.abs((found - expected) * scale).max(axis=(0, 1))
    size = np.abs(expected * scale).max(axis=(0, 1)) + 1e-30
    assert (error / size).max() < share, error / size


def check_tangent(law, stations, forces, steps=(0.5, 0.2)):
    def strains(trial):
        return law.respond(loaded(law, stations, trial)).strains(trial)

    found = law.respond(loaded(law, stations, forces)).flexibility
    expected = differences(strains, forces, steps)
    if leaves_out_axial_terms(law, stations, forces):
        expected[:, 0] = found[:, 0]
    assert_same_matrix(found, expected, share=accuracy_of_tangent(law, stations))


def leaves_out_axial_terms(law, stations, forces):
    """Where the derivatives by N only steer the iteration, and a law spares itself the exact ones."""
    shrinks_in_plain_bending = law.cracks_by_ec2 and law.settings.shrinkage and not forces[0].any()
    return shrinks_in_plain_bending or (isinstance(law, Secant) and stations.sections.prestress.any())


def accuracy_of_tangent(law, stations):
    if not isinstance(law, CarriesStrains):
        return 2e-5
    if stations.history.planes is None:
        return 3e-4  # 1e-5 of the uncracked stiffness is added, which keeps an open section solvable
    return 1e-2  # the concrete's tangent jumps where unloading meets new loading, between two Gauss points


def after(law, stations, moments):
    for M in moments:
        forces = np.array([[0.0], [M]]) + stations.sections.prestress
        stations = replace(stations, history=law.commit(loaded(law, stations, forces)))
    return stations


@pytest.mark.parametrize("N", AXIAL_FORCES.values(), ids=AXIAL_FORCES)
@pytest.mark.parametrize("past", PASTS.values(), ids=PASTS)
@pytest.mark.parametrize("name", LAWS)
def test_section_laws(name, past, N):
    law = section_law(LawSettings(**LAWS[name]))
    stations = after(law, unloaded(law, repeated(SECTION, len(MOMENTS))), MCR * np.array(past))
    check_tangent(law, stations, np.array([np.full(len(MOMENTS), N), MOMENTS]))


@pytest.mark.parametrize("past", PASTS.values(), ids=PASTS)
@pytest.mark.parametrize("name", ["ec2 sustained", "aci", "murashev", "kuczynski", "nonlinear", "stiffened"])
def test_prestressed_sections(name, past):
    law = section_law(LawSettings(**LAWS[name]))
    stations = unloaded(law, with_tendon(repeated(SECTION, len(MOMENTS))))
    stations = after(law, stations, 1.5 * MCR * np.array(past))
    check_tangent(law, stations, np.array([0 * MOMENTS, 1.4 * MOMENTS]) + stations.sections.prestress)


@pytest.mark.parametrize("name", ["ec2", "murashev"])
def test_within_the_ramp_of_cracking(name):
    law = section_law(LawSettings(**LAWS[name], beta=0.5))
    stations = unloaded(law, repeated(rectangle(), 2))
    Mcr = law.jump_moments(stations.history)[0] if name == "murashev" else MCR
    check_tangent(law, stations, np.array([[0, 0], Mcr * np.array([0.9995, 1.0005])]), steps=(0.05, 0.02))


@pytest.mark.parametrize("name", ["nonlinear", "stiffened"])
def test_after_the_bars_have_yielded(name):
    law = section_law(LawSettings(**LAWS[name]))
    stations = unloaded(law, repeated(SECTION, len(MOMENTS)))
    every = np.ones(len(MOMENTS))
    past_yield = replace(stations, section_strains=np.outer([3e-3, 0.02], every), forces=np.outer([0, 2.6e5], every))
    stations = replace(past_yield, history=law.commit(past_yield))
    assert law.yielded(stations).all()
    check_tangent(law, stations, np.array([-1e5 * every, MOMENTS]))


@pytest.mark.parametrize("past", [(), (0.95,)], ids=["first loading", "yielded before"])
@pytest.mark.parametrize("N", [0.0, -0.2 * NP])
def test_a_steel_section_that_yields(past, N):
    law = section_law(LawSettings(law="nonlinear"))
    M = MP * np.array([-0.85, -0.3, 0.5, 0.8, 0.9])
    stations = after(law, unloaded(law, repeated(SECTIONS["rectangle"], len(M))), MP * np.array(past))
    check_tangent(law, stations, np.array([np.full(len(M), N), M]))


@pytest.mark.parametrize("name", ["ec2", "aci"])
def test_a_uniform_stiffness_follows_the_governing_section(name):
    """A change of the end forces of a member changes M by dM + dV·x everywhere."""
    law = member_law(LawSettings(**LAWS[name], uniform_stiffness=True))
    x = np.linspace(0, 2, 5)
    stations = unloaded(law, repeated(SECTION, len(x)))

    def respond(M0, V):
        forces = np.array([0 * x, M0 + V * x])
        shear = np.full(len(x), V)
        return (
            law.respond(replace(stations, forces=forces, run=Run(SimpleNamespace(stretches=0 * x, x=x), shear, 5))),
            forces,
            shear,
        )

    def curvature(response, forces, shear):
        return response.strains(forces, shear)[1]

    tangent, *_ = respond(2e4, 4e4)
    for dM, dV in ((1.0, 0.0), (0.0, 1.0)):
        above, below = respond(2e4 + dM, 4e4 + dV), respond(2e4 - dM, 4e4 - dV)
        expected = curvature(*above) - curvature(*below)
        found = curvature(tangent, *above[1:]) - curvature(tangent, *below[1:])
        np.testing.assert_allclose(found, expected, atol=1e-3 * np.abs(expected).max())


@pytest.mark.parametrize("N", [0.0, -1e5])
@pytest.mark.parametrize(
    "keys", [{}, {"creep_coefficient": 2}, {"calibration": "borcz"}], ids=["ec2", "creep", "borcz"]
)
def test_discrete_cracks_as_they_close_unload_and_open_further(keys, N):
    settings = LawSettings(law="discrete", **keys)
    M = MCR * np.array([-2.9, -0.05, 0.7, 1.8, 3.2])
    every = np.ones(len(M))
    sections = section_law(settings).prepared(repeated(SECTION, len(M)))
    rotation = CrackRotation(settings, sections, every, 0.15 * every)
    worst = np.outer([N, 2.5 * MCR], every)
    cracks = Cracks(rotation, worst, *rotation.line(worst))
    forces = np.array([N * every, M])

    expected = differences(lambda trial: cracks.respond(trial, None).strains(trial), forces, (0.5, 0.2))
    found = cracks.respond(forces, None).flexibility
    assert found[1, 1, 0] == 0 < found[1, 1, 2] == cracks.r1[2]
    if N == 0:  # in plain bending the derivative by N is left out, to save finding state II
        expected[:, 0] = 0
    assert_same_matrix(found, expected)


def test_smeared_cracks():
    law = SmearedCracks(LawSettings(law="discrete"))
    stations = unloaded(law, repeated(SECTION, len(MOMENTS)))
    forces = np.array([0 * MOMENTS, MOMENTS])
    expected = differences(lambda trial: law.respond(stations.under(trial)).strains(trial), forces, (0.5, 0.2))
    np.testing.assert_allclose(law.respond(stations.under(forces)).flexibility[1, 1], expected[1, 1], rtol=1e-5)


@pytest.mark.parametrize("sense", [1.0, -1.0])
def test_a_hinge_as_it_is_locked_hardens_and_turns_freely(sense):
    every = np.ones(4)
    give = 1e-8
    limit = plastic_limit(repeated(SECTIONS["rectangle"], 4), 0 * every, sense * every, True)
    rotations, shortfalls = np.outer([0, 1e-3, 5e-3], every), np.outer([MP / 3, MP / 10, 0], every)
    hinges = Hinges(sense * every, limit, give * every, rotations, shortfalls, 0 * every)
    # Locked; half way along the first and the second segment; past the last point.
    turned = np.array([0, 5e-4, 3e-3, 0.02])
    M = MP * np.array([0.5, (2 / 3 + 0.9) / 2, 0.95, 1])
    z = np.array([0 * M, sense * (turned + give * M)])

    rotation, moment, flexibility = hinges.state(z)
    np.testing.assert_allclose([rotation, moment], [turned, M], rtol=1e-9)
    above, below = hinges.state(z * 1.0001), hinges.state(z * 0.9999)
    np.testing.assert_allclose(flexibility[:3], (above[0] - below[0])[:3] / (above[1] - below[1])[:3], rtol=1e-6)
    response = hinges.respond(None, z)
    forces = np.array([0 * M, sense * M])
    np.testing.assert_allclose((matvec(response.flexibility, forces) + response.offset)[1], sense * turned, atol=1e-9)
