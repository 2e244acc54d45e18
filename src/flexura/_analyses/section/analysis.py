"""Moment against curvature of one section under a constant axial force."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

import numpy as np

from flexura._analyses.advice.symmetry import has_polygons, unsymmetric_outlines
from flexura._analyses.base import Analysis, Scope
from flexura._analyses.section.curves import CRACKING, PEAK, ULTIMATE, YIELD, Curve, Marks, Points
from flexura._analyses.section.inelastic_curves import HingedCurve, IntegratedCurve, StiffenedCurve
from flexura._core import units
from flexura._core.arrays import Array, frozen
from flexura._core.errors import CapacityError, Fault, suggestion
from flexura._core.messages import Amount, Message
from flexura._engine.linear.kinematics import refuse_mechanism
from flexura._engine.prestress.stressing import grouted
from flexura._laws.base import Law
from flexura._laws.capabilities import CarriesStrains
from flexura._laws.cracking.crack_rotation import SmearedCracks
from flexura._laws.registry import law_faults, law_warnings, section_law
from flexura._laws.settings import LawSettings
from flexura._model.structure import Structure
from flexura._model.tendons import POST
from flexura._results.base import Record, Result, deferred, later, stopped
from flexura._sections.parts import GENERIC
from flexura._sections.section import SectionName
from flexura._sections.states import cracked_in_bending, cracked_stiffness
from flexura._sections.table import SectionTable
from flexura._sections.tabulation import tabulate
from flexura._validation import NOT_EMPTY, Force, list_of, one_of, quantity

_POINTS_OF_A_CURVE = 81
_ROUNDING = 1e-9  # of a curvature
_NO_MOMENT = 1e-3  # Nm
_BESIDE_A_PROBE = 1e-3  # m: a probe at a change of section may get either

_Curvatures = Annotated[tuple[Annotated[float, quantity(units.CURVATURE)], ...], list_of(units.CURVATURE), NOT_EMPTY]


@dataclass(frozen=True)
class CurvePoint(Record):
    """One point of a section's curve of moment against curvature. Sagging is positive."""

    curvature: float
    """The curvature, in 1/m."""
    M: float
    """The moment about the member's axis, in N·m."""
    EI_secant: float | None
    """`M / curvature`, in N·m². It is None where a moment acts at zero curvature."""
    EI_tangent: float
    """The slope of the curve, in N·m²."""
    strain: float
    """The strain at the member's axis. Tension is positive."""


class _Columns:
    """The points of a curve, quantity by quantity."""

    def __init__(self, curvature: Array, found: Points) -> None:
        self.curvature = curvature
        self.found = found

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Columns) and self.points() == other.points()

    def points(self) -> tuple[CurvePoint, ...]:
        curvature = self.curvature.tolist()
        M = self.found.M.tolist()
        tangent = self.found.tangent.tolist()
        secant = map(_secant, curvature, M, tangent)
        return tuple(map(CurvePoint, curvature, M, secant, tangent, self.found.strain.tolist()))


@dataclass(frozen=True)
class Mark(Record):
    """A marked point of a section's curve."""

    curvature: float | None
    """The curvature, in 1/m. It is None for a plastic moment, which no finite curvature reaches."""
    M: float
    """The moment, in N·m."""


@dataclass(frozen=True)
class Stiffness(Record):
    """A section in one linear state. A generic section has only `EA` and `EI`."""

    A: float | None
    """The area, in m², transformed to the section's own material, or to that of its first part."""
    I: float | None  # noqa: E741
    """The second moment of that area about its centroid, in m⁴."""
    EA: float
    """The axial stiffness, in N."""
    EI: float
    """The bending stiffness about the centroid, in N·m²."""
    centroid: float | None
    """The depth of the centroid below the top, in m. In the cracked state it is the neutral axis."""


@dataclass(frozen=True)
class Properties(Record):
    """The linear states of a section, at the modulus that the law works with."""

    gross: Stiffness
    """The outline alone."""
    uncracked: Stiffness
    """State I: the outline with its bars and tendons."""
    cracked: Stiffness | None
    """State II in plain bending, with no concrete in tension. It is None unless the section is reinforced concrete."""


@dataclass(frozen=True)
class SectionResult(Result):
    """The result of `SectionAnalysis`: the curve, and its marked points. A point that does not exist is None."""

    N: float
    """The axial force, in N. Tension is positive."""
    bending: str
    """The sense of the marked points and of the cracked state: "sagging" or "hogging"."""
    cracking: Mark | None = deferred()
    """Where the uncracked section reaches `fctm`. The law `nonlinear` has no tension, so it lies off that curve."""
    yield_: Mark | None = deferred()
    """The first yield of stretched bars, or of a steel outline."""
    peak: Mark | None = deferred()
    """The greatest moment. A law that knows no failure has none."""
    ultimate: Mark | None = deferred()
    """Where the concrete is crushed or the steel breaks."""
    properties: Properties = deferred()
    """The section's linear states."""
    _columns: _Columns = field(repr=False, hash=False, kw_only=True)

    _lazy = ("points",)

    @cached_property
    def points(self) -> tuple[CurvePoint, ...]:
        """The curve, in the order of the curvatures."""
        return self._columns.points()

    @property
    def curvature(self) -> Array:
        """The curvature of each point, in 1/m."""
        return frozen(self._columns.curvature)

    @property
    def M(self) -> Array:
        """The moment of each point, in N·m."""
        return frozen(self._columns.found.M)


class SectionAnalysis(Analysis, LawSettings):
    """Moment against curvature of one section under a constant axial force, with its stiffnesses.

    It needs no structure. For the strength, choose ``law="nonlinear"``. A curvature past the ultimate one stops the
    analysis with the status `capacity`.

    The plastic moment of a steel rectangle is ``fy * b * h**2 / 4``:

    >>> bar = Rectangle(b="50 mm", h="200 mm", material=Steel(grade="S235"))
    >>> round(Study().run(SectionAnalysis(section=bar, law="nonlinear")).peak.M)
    117500
    """

    type_name = "section"
    method_statement = """For each curvature, the strain at the axis is found that balances N, and the law gives M."""

    section: SectionName | None = None
    """The section to analyse. Give either this or `probe`."""
    probe: str | None = None
    """The name of a probe, to analyse the structure's section at that place, with its tendons."""
    N: Force = 0.0
    """The axial force, at the centroid of the gross outline. Tension is positive."""
    curvatures: _Curvatures | None = None
    """The curvatures at which to find the moment, sagging positive. By default the whole curve is followed."""
    bending: Annotated[str, one_of("sagging", "hogging")] | None = None
    """The sense of the curve and of its marked points. By default it is sagging, unless the curvatures only hog."""

    def _needs_structure(self) -> bool:
        return self.probe is not None

    def _faults(self, scope: Scope) -> Iterator[Fault]:
        if self.section is not None and self.probe is not None:
            yield Fault(("section",), "cannot stand beside a probe")
        elif self.section is not None:
            yield from law_faults(self, scope.named([self.section]))
        elif self.probe is None:
            yield Fault(("section",), "is missing; or name a probe")
        elif scope.structure is not None:
            yield from self._probe_faults(scope, scope.structure, self.probe)

    def _probe_faults(self, scope: Scope, structure: Structure, name: str) -> Iterator[Fault]:
        probe = structure.probes.get(name)
        if probe is None:
            yield Fault(("probe",), f"is not a probe; {suggestion(name, structure.probes)}")
            return
        near = structure.line(probe.member).sections(probe.x - _BESIDE_A_PROBE, probe.x + _BESIDE_A_PROBE)
        yield from law_faults(self, scope.named(list(near)), bool(structure.tendons))

    def _own_advice(self, scope: Scope, result: Result) -> Iterator[str]:
        if self.section is not None:
            sections = [self.section]
        else:
            structure = scope.discretization.structure
            probe = structure.probes[self.probe or ""]
            sections = list(structure.line(probe.member).sections(probe.x - 1e-3, probe.x + 1e-3))
        if has_polygons(sections):
            yield from unsymmetric_outlines(scope.named(sections))

    def _run(self, scope: Scope) -> SectionResult:
        given = self.curvatures or ()
        bending = self.bending or _sense_of(given)
        sign = 1.0 if bending == "sagging" else -1.0
        warnings = law_warnings(self)
        try:
            curve = self._curve(self._sections(scope))
            marks = curve.later_marks(sign) if given else curve.marks(sign)
        except CapacityError as error:
            stopped(error, warnings, points=())
            raise

        curvatures = given or _whole_curve(curve, marks, sign)
        reached, failure = _until_failure(curve, curvatures, marks, sign)
        columns = _points(curve, np.fromiter(reached, float))
        warnings += columns.found.warnings
        if failure is not None:
            raise stopped(failure, warnings, points=columns.points())
        return SectionResult(
            N=self.N,
            bending=bending,
            cracking=_mark(marks, CRACKING) or later(_cracking_mark, curve, sign),
            yield_=later(_mark, marks, YIELD),
            peak=later(_mark, marks, PEAK),
            ultimate=later(_mark, marks, ULTIMATE),
            properties=later(_properties, curve.sections, sign),
            warnings=tuple(warnings),
            _columns=columns,
        )

    def _sections(self, scope: Scope) -> SectionTable:
        """A table of the one section."""
        if self.section is not None:
            return tabulate([self.section])
        structure = scope.discretization.structure
        probe = structure.probes[self.probe or ""]
        if any(tendon.stressing == POST for tendon in structure.tendons):  # stressing them solves the structure
            refuse_mechanism(scope.motions)
        discretization = grouted(scope.discretization, section_law(self), {})
        place = discretization.locate(np.array([structure.numbers[probe.member]]), np.array([probe.x]))
        return discretization.sections_at(*place, as_built=True)

    def _curve(self, sections: SectionTable) -> Curve:
        law = section_law(self)
        if law.opens_cracks and sections.has_concrete[0]:
            return Curve(SmearedCracks(self), sections, self.N)
        if law.forms_hinges and sections.has_strength[0]:
            return HingedCurve(law, sections, self.N)
        if not isinstance(law, CarriesStrains):
            return Curve(law, sections, self.N)
        if sections.parts.kind[0, 0] == GENERIC:  # it has no stresses to integrate, and stays linear
            return Curve(Law(self), sections, self.N)
        if self.tension_stiffening and sections.has_concrete[0]:
            return StiffenedCurve(law, sections, self.N)
        return IntegratedCurve(law, sections, self.N)


def _sense_of(curvatures: Sequence[float]) -> str:
    only_hogs = all(curvature <= 0 for curvature in curvatures) and any(curvatures)
    return "hogging" if only_hogs else "sagging"


def _whole_curve(curve: Curve, marks: Marks, sign: float) -> list[float]:
    """Curvatures from zero to the end, closer together at the start, and through the marked points."""
    end = abs(curve.end(marks, sign))
    marked = sign * marks.curvature
    on_the_way = marked[(marked > 0) & (marked < end * (1 - _ROUNDING))]
    spread = end * np.linspace(0, 1, _POINTS_OF_A_CURVE) ** 2
    curvatures: list[float] = (sign * np.unique(np.concatenate([spread, on_the_way]))).tolist()
    return curvatures


def _until_failure(
    curve: Curve, curvatures: Sequence[float], marks: Marks, sign: float
) -> tuple[Sequence[float], CapacityError | None]:
    """The curvatures before the first that the section does not reach, and the error for that one.

    `marks` are those in the sense of `sign`.
    """
    ultimate = {1.0: math.nan, -1.0: math.nan}  # NaN, which nothing is past, where a side has no such point
    rising = sorted(curvatures)  # as they mostly are already, which makes this the quickest way
    extreme = {1.0: rising[-1], -1.0: rising[0]}
    for side in ultimate:
        if side * extreme[side] > 0:
            own = marks if side == sign else curve.later_marks(side)
            ultimate[side] = float(own.curvature[ULTIMATE])

    def is_past(curvature: float) -> bool:
        return curvature > ultimate[1.0] * (1 + _ROUNDING) or curvature < ultimate[-1.0] * (1 + _ROUNDING)

    if not any(map(is_past, extreme.values())):
        return curvatures, None
    first = next(index for index, curvature in enumerate(curvatures) if is_past(curvature))
    message = Message(
        "the section fails at a curvature of {limit}, short of the {asked} asked for",
        limit=Amount(ultimate[-1.0 if curvatures[first] < 0 else 1.0], "1/m", ".5g"),
        asked=Amount(curvatures[first], "1/m", ".5g"),
    )
    return curvatures[:first], CapacityError(message)


def _points(curve: Curve, curvatures: Array) -> _Columns:
    if not len(curvatures):
        return _Columns(curvatures, Points(curvatures, curvatures, curvatures))
    return _Columns(curvatures, curve.at(curvatures))


def _secant(curvature: float, M: float, tangent: float) -> float | None:
    if curvature != 0:
        return M / curvature
    return tangent if abs(M) < _NO_MOMENT else None


def _mark(marks: Marks, which: int) -> Mark | None:
    curvature = float(marks.curvature[which])
    M = float(marks.M[which])
    if math.isnan(M):
        return None
    return Mark(curvature if math.isfinite(curvature) else None, M)


def _cracking_mark(curve: Curve, sign: float) -> Mark | None:
    return _mark(curve.marks(sign), CRACKING)


def _properties(sections: SectionTable, sign: float) -> Properties:
    cracked = None
    if sections.has_concrete[0] and (sections.is_reinforced[0] or sections.is_mixed[0]):
        _, neutral = cracked_in_bending(sections, np.array([sign]))
        unit_curvature = np.array([[-sign * neutral[0]], [sign]])
        cracked = _about_centroid(sections, cracked_stiffness(sections, unit_curvature))
    return Properties(
        gross=_about_centroid(sections, sections.gross),
        uncracked=_about_centroid(sections, sections.transformed),
        cracked=cracked,
    )


def _about_centroid(sections: SectionTable, stiffness: Array) -> Stiffness:
    EA, ES, about_axis = stiffness[:, 0].tolist()
    EI = about_axis - ES**2 / EA
    if sections.parts.kind[0, 0] == GENERIC:
        return Stiffness(A=None, I=None, EA=EA, EI=EI, centroid=None)
    E = float(sections.parts.E[0, 0])
    return Stiffness(A=EA / E, I=EI / E, EA=EA, EI=EI, centroid=ES / EA - float(sections.top[0]))
