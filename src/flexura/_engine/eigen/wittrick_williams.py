"""The count of Wittrick and Williams: how many roots lie below a value.

It is the number of negative pivots of the exact stiffness matrix, since the elements are too short to add roots of
their own. See docs/theory/eigenproblems.md.
"""

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.dofs import END, PER_JOINT, START
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import no_action
from flexura._engine.discretization.state_vector import CONJUGATE, DISPLACEMENTS, FORCES, ROTATION
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.pivots import Count, count_dense, count_sparse
from flexura._engine.eigen.unbonded import with_unbonded_tendons
from flexura._engine.linear.transfer_matrix import transfer_matrices

_DENSE = 60  # unknowns, up to which a full matrix is the quicker
_STIFF = 1e-8  # of the greatest flexibility: an element with less would cost the others half their digits
_MODERATE = 0.1  # of its own stiffness: the most of a stiff element that goes into the matrix
_ROUNDING = 1e-12  # of an eigenvalue, in a matrix with ones on its diagonal
_LEFT_OUT = -1  # the row of a restrained degree of freedom

# The rows and columns of an element's block: its two joints, and the three forces that a stiff one adds.
_START_JOINT = slice(0, PER_JOINT)
_JOINTS = slice(0, 2 * PER_JOINT)
_END_FORCES = slice(2 * PER_JOINT, 3 * PER_JOINT)
_PICK_START = np.eye(PER_JOINT, 2 * PER_JOINT)
_PICK_END = np.eye(PER_JOINT, 2 * PER_JOINT, PER_JOINT)


def roots_below(eigenproblem: Eigenproblem, mu: float) -> int:
    """How many roots lie below `mu`. The eigenproblem must be `short_against` it."""
    transfer, _ = transfer_matrices(eigenproblem.at(mu), no_action(eigenproblem.mesh))
    count = ExactStiffness(eigenproblem.mesh.discretization, transfer).count(transfer)
    return with_unbonded_tendons(count, eigenproblem, mu).roots


def is_past_critical(eigenproblem: Eigenproblem) -> bool:
    """Whether the constant axial forces alone buckle the structure."""
    return eigenproblem.shear_limit == 0 or roots_below(eigenproblem.short_against(0.0), 0.0) > 0


class ExactStiffness:
    """Assembles the stiffness matrix of a structure from its elements' transfer matrices, and counts its pivots.

    An element far stiffer than the others would round their stiffness away. Of such an element only a moderate part
    goes into the matrix. The rest stays a flexibility, with the three forces at its end as further unknowns.
    """

    def __init__(self, discretization: Discretization, transfer: Array, against_springs: bool = False) -> None:
        """`transfer` are the matrices at any one parameter. They show which elements are stiff.

        With `against_springs`, so is an element that is far stiffer than the spring of a support.
        """
        self._stiff, self._moderate = _find_stiff_elements(discretization, transfer, against_springs)
        self._ordinary = np.delete(np.arange(len(discretization)), self._stiff) if len(self._stiff) else slice(None)

        to_local = discretization.transformations.to_local
        self._stiff_to_local = to_local[self._stiff]
        self._start_displacements = to_local[self._ordinary, START] @ _PICK_START
        self._end_displacements = to_local[self._ordinary, END] @ _PICK_END
        self._to_joint = discretization.transformations.to_joint[self._ordinary]

        free = (~discretization.restrained).nonzero()[0]
        self._springs = discretization.springs[free]
        self.size = len(free) + PER_JOINT * len(self._stiff)
        self.dense = 0 < self.size <= _DENSE and not len(self._stiff)
        positions = self._positions(discretization, free)
        # Slot 0 collects what is left out, and the matrix's entries follow.
        if self.dense:
            self._slots = positions + 1
        else:
            used, slots = np.unique(np.append(positions, _LEFT_OUT), return_inverse=True)
            self._slots = slots[:-1]
            columns, self._rows = np.divmod(used[1:], max(self.size, 1))
            self._column_starts = np.searchsorted(columns, np.arange(self.size + 1))

    def _positions(self, discretization: Discretization, free: Array) -> Array:
        """Where in the flattened matrix each entry goes: of the ordinary blocks, of the stiff ones, of the springs."""
        dofs = discretization.elements.dofs
        along_band = discretization.order[free]
        if len(self._stiff):  # the forces of a stiff element follow the later of its joints
            after_joints = discretization.order[dofs[self._stiff]].max(axis=1).repeat(PER_JOINT) + 0.5
            along_band = np.concatenate([along_band, after_joints])
        rows = along_band.argsort(kind="stable").argsort()
        row_of_dof = np.full(len(discretization.restrained), _LEFT_OUT)
        row_of_dof[free] = rows[: len(free)]

        positions = [_block_positions(row_of_dof[dofs[self._ordinary]], self.size)]
        if len(self._stiff):
            force_rows = rows[len(free) :].reshape(-1, PER_JOINT)
            positions.append(_block_positions(np.hstack([row_of_dof[dofs[self._stiff]], force_rows]), self.size))
        return np.concatenate([*positions, row_of_dof[free] * (self.size + 1)])

    def count(self, transfer: Array) -> Count:
        """The roots below the parameter that gave these transfer matrices."""
        if not self.size:
            return Count(0, 0.0)
        if self.dense:
            return count_dense(self.assemble_dense(transfer[None]).reshape(self.size, self.size))
        parts = [_symmetric(self._ordinary_blocks(transfer[self._ordinary])).ravel()]
        spurious = 0
        if len(self._stiff):
            blocks = self._stiff_blocks(transfer[self._stiff])
            parts.append(_symmetric(blocks).ravel())
            spurious = _count_negative(blocks[:, _END_FORCES, _END_FORCES])  # the forces' own pivots are no roots
        entries = np.bincount(self._slots, np.concatenate([*parts, self._springs]))[1:]
        count = count_sparse(entries, self._rows, self._column_starts)
        return Count(count.roots - spurious, count.log_determinant)

    def assemble_dense(self, transfers: Array) -> Array:
        """The `dense` matrix for each of several sets of transfer matrices, `(sets, size * size)`."""
        sets = len(transfers)
        slots_per_set = self.size**2 + 1
        blocks = _symmetric(self._ordinary_blocks(transfers)).reshape(sets, -1)
        entries = np.concatenate([blocks, self._springs[None].repeat(sets, axis=0)], axis=1)
        slots = self._slots + slots_per_set * np.arange(sets)[:, None]
        return np.bincount(slots.ravel(), entries.ravel(), sets * slots_per_set).reshape(sets, -1)[:, 1:]

    def _ordinary_blocks(self, transfer: Array) -> Array:
        """The 6 x 6 stiffness of each element: the forces that hold each unit displacement of its joints."""
        unforced = transfer[..., DISPLACEMENTS] @ self._start_displacements  # the end's state if the start is free
        gap = self._end_displacements - unforced[..., DISPLACEMENTS, :]
        start_forces = np.linalg.solve(transfer[..., DISPLACEMENTS, FORCES], gap)
        end_forces = transfer[..., FORCES, FORCES] @ start_forces + unforced[..., FORCES, :]
        return np.concatenate([self._to_joint[:, START] @ -start_forces, self._to_joint[:, END] @ end_forces], axis=-2)

    def _stiff_blocks(self, transfer: Array) -> Array:
        """The 9 x 9 matrix of each stiff element, in its joints' displacements and the forces at its end."""
        cantilever = _Cantilevers(transfer)
        start_to_local = self._stiff_to_local[:, START]
        end_to_local = self._stiff_to_local[:, END]
        deformation = np.concatenate([-cantilever.carry_over @ start_to_local, end_to_local], axis=2)
        # The flexibility that is left when the moderate stiffness is taken out: inv(inv(f) - moderate).
        remaining = np.linalg.solve(np.eye(PER_JOINT) - cantilever.flexibility @ self._moderate, cantilever.flexibility)

        blocks = np.zeros((len(transfer), _END_FORCES.stop, _END_FORCES.stop))
        blocks[:, _JOINTS, _JOINTS] = deformation.mT @ self._moderate @ deformation
        blocks[:, _START_JOINT, _START_JOINT] += start_to_local.mT @ cantilever.root_stiffness @ start_to_local
        blocks[:, _END_FORCES, _JOINTS] = deformation
        blocks[:, _JOINTS, _END_FORCES] = deformation.mT
        blocks[:, _END_FORCES, _END_FORCES] = -remaining
        return blocks


class _Cantilevers:
    """Elements as held at their start and free at their end. Each matrix is `(elements, 3, 3)`, in local axes."""

    def __init__(self, transfer: Array) -> None:
        self._transfer = transfer
        self._to_start_forces = np.linalg.inv(transfer[:, FORCES, FORCES])
        self._by_end_forces = transfer[:, DISPLACEMENTS, FORCES] @ self._to_start_forces
        self.flexibility: Array = self._by_end_forces @ CONJUGATE.T
        """Of the end."""

    @property
    def carry_over(self) -> Array:
        """How the free end follows a displacement of the start."""
        by_forces = self._by_end_forces @ self._transfer[:, FORCES, DISPLACEMENTS]
        return np.asarray(self._transfer[:, DISPLACEMENTS, DISPLACEMENTS] - by_forces)

    @property
    def root_stiffness(self) -> Array:
        """What that displacement takes: nothing but for inertia, a foundation or an axial force."""
        return np.asarray(CONJUGATE @ self._to_start_forces @ self._transfer[:, FORCES, DISPLACEMENTS])


def _find_stiff_elements(discretization: Discretization, transfer: Array, against_springs: bool) -> tuple[Array, Array]:
    """Those that are far stiffer than the softest, and for each a diagonal stiffness of the usual size."""
    to_lengths = np.ones(PER_JOINT)  # so that rotations compare with translations
    to_lengths[ROTATION] = discretization.elements.length.max()
    flexibility = _Cantilevers(transfer).flexibility
    principal = np.abs(np.linalg.eigvalsh(flexibility * to_lengths * to_lengths[:, None]))
    of_springs = _softest_spring(discretization, to_lengths) if against_springs else 0.0
    (stiff,) = (principal.min(axis=1) < _STIFF * max(principal.max(), of_springs)).nonzero()
    if not len(stiff):
        return stiff, np.empty((0, PER_JOINT, PER_JOINT))

    of_elements = np.median(principal.max(axis=1)[~discretization.elements.is_rigid])
    usual = to_lengths**2 / max(of_elements, of_springs)
    own = 1 / np.abs(np.diagonal(flexibility[stiff], axis1=1, axis2=2))
    return stiff, np.minimum(usual, _MODERATE * own)[:, :, None] * np.eye(PER_JOINT)


def _softest_spring(discretization: Discretization, to_lengths: Array) -> float:
    """The greatest flexibility of a support's spring, in m/N; 0 if there is none."""
    stiffness = discretization.springs[discretization.dofs.at_ends] / to_lengths**2
    return float(1 / stiffness[stiffness > 0].min(initial=np.inf))


def _block_positions(rows: Array, size: int) -> Array:
    """From the rows `(elements, k)` of square blocks to the position of each entry in the flattened matrix."""
    down = rows[:, :, None]
    across = rows[:, None, :]
    return np.where((down == _LEFT_OUT) | (across == _LEFT_OUT), _LEFT_OUT, down * size + across).ravel()


def _symmetric(blocks: Array) -> Array:
    """The part that stores energy. The tangent of a cracking section has another."""
    return np.asarray((blocks + blocks.mT) / 2)


def _count_negative(blocks: Array) -> int:
    """The eigenvalues of small symmetric matrices that are not above zero, all together."""
    scale = np.abs(np.diagonal(blocks, axis1=1, axis2=2)) ** -0.5
    return int((np.linalg.eigvalsh(blocks * scale[:, None] * scale[:, :, None]) < _ROUNDING).sum())
