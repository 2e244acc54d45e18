"""The analysis `buckling`: elastic critical loads and their shapes. See docs/theory/eigenproblems.md."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from flexura._analyses.advice.uncracked import uncracked_by_default
from flexura._analyses.base import Factors, Scope
from flexura._analyses.growing_loads import growing_cases, total_loads
from flexura._analyses.small_motions import Small, axial_forces, cut_at_loads
from flexura._core.arrays import Array
from flexura._core.errors import Fault, InstabilityError
from flexura._core.messages import Message
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.state_vector import MOMENT
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.spectrum import find_lowest
from flexura._engine.eigen.wittrick_williams import is_past_critical
from flexura._results.base import Named, Record, Result
from flexura._results.modes import Shape, shape_of
from flexura._validation import fault, whole_number

_COMPRESSED = 1e-6  # of the largest compression: a member with less has no effective length worth giving
_SPARE_HALF_WAVES = 0.2  # so that the first estimate of a pinned column lies above its root, not on it


@dataclass(frozen=True)
class EffectiveLength(Record):
    """The pinned column that buckles under the same compression as a member: ``length = pi * sqrt(EI / |N|)``.

    That column is rigid in shear, so with `shear_deformation` the length includes what shear takes off the load.
    """

    length: float
    """The effective length, in m."""
    ratio: float
    """The effective length over the span."""
    N: float
    """The member's largest compression at the critical load, in N. It is negative."""
    EI: float
    """The member's mean bending stiffness, in N·m². Smeared cracking is included, and single cracks are not."""


@dataclass(frozen=True)
class BucklingMode(Record):
    """One critical load and the shape in which the structure buckles under it."""

    load_factor: float
    """The factor on the growing loads."""
    effective_lengths: Mapping[str, EffectiveLength]
    """The effective length of each member in compression."""
    shape: Shape
    """The buckled shape, scaled so that its largest movement is 1."""


@dataclass(frozen=True)
class BucklingResult(Result):
    """The result of `Buckling`."""

    modes: tuple[BucklingMode, ...]
    """The modes by rising load factor. A repeated factor is listed once for each of its shapes."""


class Buckling(Small):
    """The lowest factors on the loads at which the structure buckles elastically in its plane.

    The axial forces are those of first order. For a cracked structure, name a static analysis in `after`.
    For a column that cracks or yields as it sways, use `Static` or `LoadPath` with `second_order`.

    A pinned column buckles at Euler's load, ``pi**2 * EI / L**2``:

    >>> column = Beam(spans=["6 m"], supports=["pin", "roller"], section=Generic(EI="20 MN*m^2", EA="3000 MN"))
    >>> study = Study(beam=column, loads=[NodeLoad(node="S2", Fx="-1 MN")])
    >>> round(study.run(Buckling()).modes[0].load_factor, 3)
    5.483
    """

    type_name = "buckling"
    method_statement = """
    The load factors at which the exact stiffness under the axial forces becomes singular, counted after Wittrick
    and Williams. After a static analysis, the stiffness is that of a small unloading."""

    modes: Annotated[int, whole_number(1000)] = 1
    """How many of the lowest critical loads to find."""
    loads: Factors | None = None
    """The load cases that grow, with their factors. By default every case grows that is not in `constant`."""
    constant: Factors | None = None
    """The load cases, with their factors, that stay as they are while `loads` grow. By default there are none."""

    def _faults(self, scope: Scope) -> Iterator[Fault]:
        yield from super()._faults(scope)
        yield from scope.case_faults(self.loads, "loads")
        yield from scope.case_faults(self.constant, "constant")

    def _own_advice(self, scope: Scope, result: Result) -> Iterator[str]:
        standing = {**growing_cases(scope, self.loads, self.constant), **(self.constant or {})}
        yield from uncracked_by_default(self, scope, standing)

    def _run(self, scope: Scope) -> BucklingResult:
        loads = growing_cases(scope, self.loads, self.constant)
        constant = self.constant or {}
        structure, warnings = self._linear_structure(scope, loads=total_loads(scope, loads, constant, 1.0))
        warnings += scope.load_warnings({**loads, **constant})

        structure = cut_at_loads(cut_at_loads(structure, loads), constant)
        growing_N = axial_forces(scope, structure, loads)
        constant_N = axial_forces(scope, structure, constant)
        if growing_N.min() >= 0:
            raise fault("put nothing in compression, so nothing buckles", "loads")
        eigenproblem = Eigenproblem(structure, axial=constant_N, growing=growing_N, options=self._options())
        if constant_N.min() < 0 and is_past_critical(eigenproblem):
            raise InstabilityError("the constant loads alone are above the critical load", 0.0)

        spectrum = find_lowest(eigenproblem, self.modes, _estimate_factor(eigenproblem, growing_N, self.modes))
        if spectrum.roots[0] < 1:
            template = "the loads are above the critical load, which is {factor:.4g} times them"
            warnings.append(Message(template, factor=spectrum.roots[0]))
        if spectrum.ends_at_shear_limit:
            template = (
                "at a load factor of {factor:.4g} the compression reaches GAs, and the member buckles in shear in "
                "waves of any length: mode {mode} shows one such shape, and there is no higher mode"
            )
            warnings.append(Message(template, factor=spectrum.roots[-1], mode=len(spectrum.roots)))
        modes = []
        for factor, shape in zip(spectrum.roots, spectrum.shapes, strict=True):
            lengths = _effective_lengths(spectrum.eigenproblem, factor)
            modes.append(BucklingMode(factor, lengths, shape_of(shape.solution, largest_is_one=True)))
        return BucklingResult(tuple(modes), warnings=tuple(warnings))


def _estimate_factor(eigenproblem: Eigenproblem, growing_N: Array, wanted: int) -> float:
    """Where to start the search: the factor at which the compressed members hold `wanted` half waves in all."""
    wave_number = np.sqrt(np.maximum(-growing_N * eigenproblem.bending_flexibility, 0))
    mesh = eigenproblem.mesh
    points = eigenproblem.linear_structure.points
    # A member with a huge EI buckles at its joint, where N L / k reaches 1.
    spans = mesh.discretization.elements.span[points.element]
    at_joints = -growing_N[points.stations(mesh)] * spans * points.flexibility[MOMENT, MOMENT]
    phase = max(wave_number @ mesh.weights, math.sqrt(at_joints.max(initial=0.0)))
    return float(math.pi * (wanted + _SPARE_HALF_WAVES) / phase) ** 2


def _effective_lengths(eigenproblem: Eigenproblem, factor: float) -> Named[EffectiveLength]:
    mesh = eigenproblem.mesh
    discretization = mesh.discretization
    N = eigenproblem.axial_force(factor)
    first_stations = POINTS * mesh.first_cell[discretization.first_element[:-1]]
    most_compressed = np.lexsort((N, mesh.members))[first_stations]
    member_lengths = np.bincount(mesh.members, mesh.weights)
    mean_EI = member_lengths / np.bincount(mesh.members, mesh.weights * eigenproblem.bending_flexibility)
    spans = discretization.elements.span[mesh.elements[most_compressed]]
    threshold = _COMPRESSED * N.min()

    found = {}
    for member, name in enumerate(discretization.member_names):
        force = float(N[most_compressed[member]])
        if force < threshold:
            EI = float(mean_EI[member])
            length = math.pi * math.sqrt(EI / -force)
            found[name] = EffectiveLength(length, length / float(spans[member]), force, EI)
    return Named(found.items())
