"""The analysis `modal`: natural frequencies and modes. See docs/theory/eigenproblems.md."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from flexura._analyses.advice.loads import acting_loads, shared_axial_load
from flexura._analyses.advice.mass import loads_without_mass
from flexura._analyses.advice.uncracked import uncracked_by_default, weight_cases
from flexura._analyses.base import Factors, Scope
from flexura._analyses.small_motions import NO_MASS, Vibrating
from flexura._core.arrays import Array
from flexura._core.errors import Fault, MechanismError
from flexura._core.messages import Message
from flexura._engine.discretization.state_vector import AXIAL, MOMENT
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.masses import count_modes, count_rigid_motions
from flexura._engine.eigen.spectrum import Mixture, find_lowest
from flexura._model.structure import Structure
from flexura._results.base import Record, Result, deferred, later
from flexura._results.modes import Shape, shape_of
from flexura._sections.section import Generic, Section
from flexura._validation import fault, whole_number


@dataclass(frozen=True)
class Directions(Record):
    """A mass for each global direction."""

    x: float
    """The mass that moves horizontally, in kg."""
    y: float
    """The mass that moves vertically, in kg."""


@dataclass(frozen=True)
class Mode(Record):
    """One natural mode of vibration."""

    omega: float
    """The circular frequency, in rad/s."""
    frequency: float
    """The natural frequency, in Hz."""
    rigid_body: bool
    """Whether the structure moves without deforming, at a frequency of zero."""
    participating_mass: Directions = deferred()
    """The effective modal mass. Over all modes it sums to the mass that can move."""
    shape: Shape = deferred()
    """The mode shape, scaled to a modal mass of 1 kg."""


@dataclass(frozen=True)
class ModalResult(Result):
    """The result of `Modal`."""

    modes: tuple[Mode, ...]
    """The modes by rising frequency. A repeated frequency is listed once for each of its shapes."""
    total_mass: float
    """The mass of the sections, the point masses and the `mass_loads`, in kg."""


class Modal(Vibrating):
    """The lowest natural frequencies and their mode shapes. They are exact, and none is missed.

    The mass is that of the sections, of the point masses and of the `mass_loads`. For the frequencies of a
    cracked structure, name a static analysis in `after`.

    A simple span has the frequencies ``n**2 * pi / (2 * L**2) * sqrt(EI / m)``:

    >>> section = Generic(EI="20 MN*m^2", EA="3000 MN", mass="120 kg/m")
    >>> study = Study(beam=Beam(spans=["6 m"], supports=["pin", "roller"], section=section))
    >>> [round(mode.frequency, 1) for mode in study.run(Modal(modes=2)).modes]
    [17.8, 71.3]
    """

    type_name = "modal"
    method_statement = """
    Exact dynamic stiffness with distributed mass. The count of Wittrick and Williams shows that no frequency is
    missed. After a static analysis, the stiffness is that of a small unloading."""

    modes: Annotated[int, whole_number(1000)] = 5
    """How many of the lowest modes to find."""
    loads: Factors | None = None
    """Load cases, with their factors, that are taken for their axial forces alone.

    Compression lowers the frequencies, and tension raises them. By default there is no axial force.
    """

    def _faults(self, scope: Scope) -> Iterator[Fault]:
        yield from super()._faults(scope)
        yield from scope.case_faults(self.loads, "loads")
        if scope.structure is None or self.mass_loads:
            return
        sections = scope.structure.sections()
        all_sections_are_valid = len(scope.named(sections)) == len(sections)
        if all_sections_are_valid and not _has_mass(scope.structure):
            yield Fault((), NO_MASS)

    def _own_advice(self, scope: Scope, result: Result) -> Iterator[str]:
        structure = scope.discretization.structure
        if self.mass_loads is None:
            yield from loads_without_mass(scope.discretization, list(scope.cases))
        standing = {**weight_cases(scope), **(self.loads or {}), **(self.mass_loads or {})}
        yield from uncracked_by_default(self, scope, standing)
        if structure.is_beam:
            yield from shared_axial_load(structure, acting_loads(structure, [self.loads or {}]))

    def _run(self, scope: Scope) -> ModalResult:
        eigenproblem, warnings = self._eigenproblem(scope, self.loads)
        existing = _count_existing_modes(eigenproblem)
        wanted = int(min(self.modes, existing))
        if wanted < self.modes and "modes" in self.model_fields_set:
            warnings.append(Message("there are only {count} modes, as all the mass is at points", count=wanted))

        rigid = count_rigid_motions(eigenproblem)
        if rigid >= existing:
            raise MechanismError("all the mass moves as a rigid body, so nothing vibrates")
        if rigid:
            template = "the structure can move without deforming: its first {count} mode(s) are rigid-body motions"
            warnings.append(Message(template, count=rigid))

        spectrum = find_lowest(eigenproblem, wanted, _estimate_omega_squared(eigenproblem, wanted), rigid)
        mass = spectrum.eigenproblem.station_masses
        modes = tuple(_mode(root, shape, mass) for root, shape in zip(spectrum.roots, spectrum.shapes, strict=True))
        return ModalResult(modes, float(mass.sum()), warnings=tuple(warnings))


def _has_mass(structure: Structure) -> bool:
    return bool(structure.masses) or any(map(_section_has_mass, structure.sections()))


def _section_has_mass(section: Section) -> bool:
    if isinstance(section, Generic):
        return bool(section.mass)
    return any(material.density for material in section._materials())


def _count_existing_modes(eigenproblem: Eigenproblem) -> float:
    """How many modes the structure has. Raises if it has none."""
    masses = eigenproblem.masses
    assert masses is not None
    if not masses.any():
        raise fault(NO_MASS)
    count = count_modes(eigenproblem.mesh.discretization, masses)
    if not count:
        raise fault("needs mass that can move, and all of it is held by supports")
    return count


def _estimate_omega_squared(eigenproblem: Eigenproblem, wanted: int) -> float:
    """Where to start the search: all members in a row as one simple span, with a little over `wanted` half waves."""
    mesh = eigenproblem.mesh
    structure = eigenproblem.linear_structure
    length = mesh.weights.sum()
    of_members = eigenproblem.bending_flexibility @ mesh.weights
    of_cracks = min(structure.points.flexibility[MOMENT, MOMENT].sum(), of_members)  # or one soft crack would rule
    EI = length / (of_members + of_cracks)
    mass_per_length = eigenproblem.station_masses.sum() / length
    wave_number = math.pi * (wanted + 0.5) / length
    flexibility = 1 / (wave_number**4 * EI)
    if structure.shearing is not None:
        flexibility += structure.shearing.flexibility @ mesh.weights / length / wave_number**2
    in_extension = structure.flexibility[AXIAL, AXIAL] @ mesh.weights / length / wave_number**2
    flexibility = max(flexibility, in_extension)  # a huge EI leaves the waves along the members
    if eigenproblem.rotary_mass is not None:
        mass_per_length += eigenproblem.rotary_mass @ mesh.weights / length * wave_number**2
    return float(1 / (flexibility * mass_per_length))


def _mode(omega_squared: float, shape: Mixture, mass: Array) -> Mode:
    omega = math.sqrt(omega_squared)
    return Mode(
        omega=omega,
        frequency=omega / math.tau,
        rigid_body=omega == 0,
        participating_mass=later(_participating_mass, shape, mass),
        shape=later(_shape, shape),
    )


def _shape(shape: Mixture) -> Shape:
    return shape_of(shape.solution, largest_is_one=False)


def _participating_mass(shape: Mixture, mass: Array) -> Directions:
    """The `shape` has a modal mass of 1, so it is the square of the sum of mass times motion."""
    solution = shape.solution
    mesh = solution.mesh
    cos = mesh.discretization.elements.cos[mesh.elements]
    sin = mesh.discretization.elements.sin[mesh.elements]
    ux = cos * solution.u + sin * solution.w
    uy = sin * solution.u - cos * solution.w
    return Directions(float(mass @ ux) ** 2, float(mass @ uy) ** 2)
