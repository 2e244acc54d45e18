"""The map of degrees of freedom, and the transformation at each end of an element."""

import math

import numpy as np
import pytest
from discretized import EA, EI, SECTION, cantilever, discretized, elastic

import flexura as fx
from flexura._engine.discretization.dofs import END, RZ, START, UX, UY
from flexura._engine.discretization.loads import no_action
from flexura._engine.discretization.mesh import first_mesh
from flexura._engine.discretization.state_vector import AXIAL, MOMENT, SHEAR
from flexura._engine.discretization.transformations import end_transformations
from flexura._engine.linear.assembly import Equations
from flexura._engine.linear.transfer_matrix import transfer_matrices

approx = pytest.approx


def frame():
    """A column, and a rafter that is hinged to it and changes its section."""
    zone = fx.Zone(from_=0.0, to=2.0, section=fx.Generic(EA=EA, EI=2 * EI))
    return discretized(
        nodes={"A": (0, 0), "B": (0, 3), "C": (4, 6)},
        members={
            "column": fx.Member(nodes=["A", "B"], section=SECTION),
            "rafter": fx.Member(nodes=["B", "C"], section=SECTION, hinges=["start"], zones=[zone]),
        },
        supports={"A": "fixed", "C": fx.Support(type="pin", kr=5e6)},
    )


def test_elements_share_the_dofs_of_their_joints_but_for_the_rotation_at_a_hinge():
    dofs = frame().dofs
    column, lower, upper = dofs.at_ends.tolist()
    assert column == [dofs.of_node("A").tolist(), dofs.of_node("B").tolist()]
    assert upper[END] == dofs.of_node("C").tolist()
    assert lower[END] == upper[START]
    assert np.equal(lower[START], column[END]).tolist() == [True, True, False]
    assert dofs.is_hinged.tolist() == [[False, False], [True, False], [False, False]]
    assert np.unique(dofs.at_ends).tolist() == list(range(4 * 3 + 1))
    assert dofs.is_rotation.sum() == 4 + 1
    assert [dofs.node_of(joint) for joint in dofs.joints[1]] == ["B", None]


def test_closing_a_hinge_joins_that_end_alone():
    dofs = frame().dofs
    closed = dofs.with_hinge_closed(1, START).reshape(dofs.at_ends.shape)
    assert closed[1, START].tolist() == dofs.of_node("B").tolist()
    assert (closed != dofs.at_ends).sum() == 1


def test_supports_reach_the_dofs_of_their_nodes():
    discretization = frame()
    A, B, C = discretization.dofs.of_nodes[0]
    assert np.flatnonzero(discretization.restrained).tolist() == [*A, C[UX], C[UY]]
    assert discretization.springs[C].tolist() == [0, 0, 5e6]
    assert discretization.supported[C].all()
    assert not discretization.supported[B].any()


def test_variants_of_a_batch_share_no_dof():
    dofs = frame().repeated(3).dofs
    by_variant = dofs.at_ends.reshape(3, -1)
    assert sum(len(np.unique(own)) for own in by_variant) == len(np.unique(by_variant)) == dofs.count
    assert dofs.of_node("B", variant=2).tolist() == dofs.at_ends[2 * 3, END].tolist()


def test_local_axes_of_a_column_drawn_upward():
    """Its bottom is its right-hand side, and a counter-clockwise rotation is a negative slope."""
    to_local = frame().transformations.to_local[0, START]
    assert to_local @ [1.0, 2.0, 3.0] == approx([2.0, 1.0, -3.0])


def test_end_forces_of_an_unloaded_element_are_in_equilibrium():
    discretization = frame()
    start = np.random.default_rng(1).normal(size=(3, 3))
    end = start.copy()
    end[:, MOMENT] += start[:, SHEAR] * discretization.elements.length
    Fx, Fy, Mz = discretization.transformations.forces_on_joints(start, end).T
    x, y = discretization.places.T
    assert np.array([Fx, Fy, Mz + x * Fy - y * Fx]).sum(axis=1) == approx(np.zeros((3, 3)), abs=1e-14)
    assert Fy[START, 0] == approx(start[0, AXIAL])  # a column in tension lifts its foot


def test_each_end_may_have_axes_of_its_own():
    """A beam with a pin, and a roller on a slope that takes a couple: the roller pushes square to its slope."""
    L, angle, couple = 5.0, math.radians(30), 12e3
    discretization = cantilever(L)
    mesh = first_mesh(discretization, 1)
    transfer, _ = transfer_matrices(elastic(mesh), no_action(mesh))
    pin, roller = discretization.dofs.at_ends[0]
    restrained = np.isin(np.arange(6), [pin[UX], pin[UY], roller[UY]])
    loads = np.zeros(6)
    loads[roller[RZ]] = couple
    seen_from_joints = np.array([[0.0, -angle]])
    transformations = end_transformations(np.cos(seen_from_joints), np.sin(seen_from_joints))
    typical = np.log([EI, L]).reshape(2, 1, 1)
    equations = Equations(
        discretization.dofs.at_ends, transformations, restrained, np.zeros(6), discretization.order, typical
    )
    displacements, (start,), _ = equations.solve(transfer, loads, np.zeros(6))
    forces = start[3:]
    N = couple / L * math.tan(angle)
    assert forces[[AXIAL, MOMENT, SHEAR]] == approx([N, 0.0, couple / L], abs=1e-8)
    assert displacements[roller[UX]] == approx(N * L / EA / math.cos(angle))
