"""A straight beam given as a row of transfer matrices, solved by the same assembly as any structure.

This serves `flexura.transfer`, whose state is `(w, rotation, M, V, 1)` with a counter-clockwise rotation.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.errors import MechanismError
from flexura._engine.discretization.dofs import RZ, UX, UY, DofNumbering, sum_by_index
from flexura._engine.discretization.state_vector import FORCES, LOAD, ROTATION, STATE_M, STATE_SIZE, STATE_V, W
from flexura._engine.discretization.transformations import end_transformations
from flexura._engine.linear.assembly import Equations
from flexura._model.supports import Restraints
from flexura._validation import fault

# Where the entries of a link's state stand in an element's, and their signs there.
_ENTRIES = np.array([W, ROTATION, STATE_M, STATE_V, LOAD])
_SIGNS = np.array([1, -1, 1, 1, 1])

_STILL = 1e-9  # of a unit motion
_ROUNDING = 1e-12  # of the beam's length


class _Support(NamedTuple):
    x: float
    uy: int
    rz: int


class ChainBuilder:
    """Takes links, hinges and supports from left to right. Every link is an element, even one of no length."""

    def __init__(self) -> None:
        self.x = 0.0  # of the right end so far
        self._numbering = DofNumbering([])
        self._joint = self._numbering.add_joint()
        self._matrices: list[Array] = []
        self._end_dofs: list[tuple[list[int], list[int]]] = []
        self._restrained = {self._joint[UX]}  # the beam has no axial state, but must not slide
        self._settlements: dict[int, float] = {}
        self._supports: list[_Support] = []

    def __len__(self) -> int:
        return len(self._matrices)

    def add_link(self, matrix: Array, length: float = 0.0) -> None:
        start = self._joint
        self._joint = self._numbering.add_joint()
        self._end_dofs.append((start, self._joint))
        self._matrices.append(matrix)
        self.x += length

    def add_hinge(self) -> None:
        self._joint = self._numbering.add_hinge(self._joint)

    def add_support(self, restraints: Restraints, settlement: float) -> None:
        support = _Support(self.x, self._joint[UY], self._joint[RZ])
        if restraints.y:
            self._restrained.add(support.uy)
        if restraints.rotation:
            self._restrained.add(support.rz)
        if settlement and self._settlements.setdefault(support.uy, settlement) != settlement:
            raise fault(f"give the support at x = {self.x:g} m two settlements", "links")
        if any(restraints) and support not in self._supports:
            self._supports.append(support)

    def solve(self, log_EI: float, log_length: float) -> tuple[Array, tuple[tuple[float, float, float], ...]]:
        """The state at the start of each link, `(links, 5)`, and `(x, Fy, Mz)` of each support.

        The arguments are the logarithms of a typical stiffness and length, to scale the equations by.
        """
        end_dofs = np.array(self._end_dofs)
        order = np.array(self._numbering.joint_of_dof)
        count = len(order)
        restrained = np.bincount(end_dofs.ravel(), minlength=count) == 0  # as between two hinges in a row
        restrained[list(self._restrained)] = True
        movements = np.zeros(count)
        for dof, settlement in self._settlements.items():
            movements[dof] = -settlement

        transfer = np.tile(np.eye(STATE_SIZE + 1), (len(self), 1, 1))
        transfer[:, _ENTRIES[:, None], _ENTRIES] = np.array(self._matrices) * _SIGNS * _SIGNS[:, None]
        level = end_transformations(cos=np.ones((len(self), 1)), sin=np.zeros((len(self), 1)))
        typical = np.array([log_EI, log_length]).reshape(2, 1, 1)
        equations = Equations(end_dofs, level, restrained, np.zeros(count), order, typical)
        _, starts, end_forces = equations.solve(transfer[:, :STATE_SIZE], np.zeros(count), movements)
        if not np.isfinite(starts).all():
            raise MechanismError(
                "the beam has no unique answer: it is at a natural frequency or a critical load, "
                "or one place is held twice"
            )

        states = np.column_stack([starts, np.ones(len(self))])
        from_elements = sum_by_index(end_dofs, level.forces_on_joints(starts[:, FORCES], end_forces), count)
        return states[:, _ENTRIES] * _SIGNS, self._reactions(-from_elements * restrained)

    def _reactions(self, by_dof: Array) -> tuple[tuple[float, float, float], ...]:
        """Supports on the two sides of a hinge share one force, and the first takes it."""
        upward = {support.uy: float(by_dof[support.uy]) for support in self._supports}
        return tuple((x, upward.pop(uy, 0.0), float(by_dof[rz])) for x, uy, rz in self._supports)


class RigidMotions:
    """The motions that the part of a beam since the last hinge can still make, carried from left to right."""

    _DEFLECTION = 0
    _SLOPE = 1

    def __init__(self, length: float) -> None:
        self._length = length
        self._x = 0.0
        self._motions = np.eye(2)  # a column for each: the deflection and the slope at x

    def advance(self, length: float) -> None:
        self._motions = np.array([[1, length], [0, 1]]) @ self._motions
        self._x += length

    def restrain(self, deflection: bool, slope: bool) -> None:
        if deflection:
            self._motions = self._without(self._DEFLECTION)
        if slope:
            self._motions = self._without(self._SLOPE)

    def pass_hinge(self) -> None:
        """Raise if the part that ends here can move while the hinge stays: nothing further on can stop that."""
        if self._x >= self._length * (1 - _ROUNDING):
            return
        if self._x > 0 and self._without(self._DEFLECTION).any():
            raise MechanismError(f"the beam before the hinge at x = {self._x:g} m can move with nothing to resist")
        hinge_moves = self._moves(self._DEFLECTION)
        self._motions = np.eye(2) if hinge_moves else np.eye(2)[:, [self._SLOPE]]

    def finish(self) -> None:
        if self._motions.shape[1]:
            raise MechanismError("the end of the beam can move with nothing to resist")

    def _moves(self, row: int) -> bool:
        return bool(np.abs(self._motions[row]).max(initial=0.0) > _STILL)

    def _without(self, row: int) -> Array:
        """The motions in which this row is zero."""
        if not self._moves(row):
            return self._motions
        _, _, directions = np.linalg.svd(self._motions[[row]])
        return np.asarray(self._motions @ directions[1:].T)
