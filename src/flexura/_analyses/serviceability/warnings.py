"""Where a serviceability check may not give what its user means, and what its verdict leaves out."""

from collections.abc import Iterator

import numpy as np

from flexura._analyses.advice.cover import COVER_NOT_CHECKED
from flexura._analyses.advice.creep import creep_table_warnings
from flexura._analyses.advice.loads import unrestrained_shrinkage
from flexura._analyses.base import Scope
from flexura._analyses.serviceability.combinations import Combinations, loads_at_stressing
from flexura._analyses.serviceability.concrete import ServiceConcrete, given_size
from flexura._analyses.serviceability.limits import CLAUSES, Limits
from flexura._analyses.serviceability.span_checks import SpanCheck
from flexura._analyses.serviceability.states import ServiceLife, ServiceStates
from flexura._analyses.serviceability.station_checks import limits_compression
from flexura._analyses.time.faults import concretes_of
from flexura._analyses.time.warnings import relaxation_warnings, tendons_without_relaxation
from flexura._analyses.validity import ValidityWarnings
from flexura._core.units import DAY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.linear.interpolation import Field
from flexura._engine.nonlinear.problem import SolverState
from flexura._laws.linear.uncracked import lasting_compression
from flexura._materials.concrete import Concrete
from flexura._model.structure import Structure
from flexura._model.supports import vertical_spring
from flexura._results.spans.chords import chords_of
from flexura._results.spans.lifted import as_it_rests
from flexura._sections.section import has_unlike_parts
from flexura._sections.shapes import Rectangle
from flexura._sections.table import SectionTable

_YOUNGEST_BY_FORMULA = 3 * DAY  # below it, EN 1992-1-1 3.1.2(5) asks for tests of the strength
_NOTICEABLY_MORE = 1.05
_NO_MOMENT = 1.0  # N·m
_NO_LENGTH = 1e-9  # m
_SLAB = 4 - 1e-9  # the least width over depth, as in the strength check


def note_validity(states: ServiceStates, validity: ValidityWarnings) -> None:
    """Note where the law does not hold, and where sustained compression is too great for linear creep."""
    for state in (*states.at_transfer, *states.under_characteristic, states.final):
        validity.note(state)
    for state in (states.immediate, states.final, *states.sustained_early):
        stresses = state.problem.law.part_stresses(state.stations).stresses
        validity.note(state, found=iter([lasting_compression(state.problem.sections, stresses)]))


def combination_warnings(life: ServiceLife, all_loaded: ServiceStates, frequent_is_given: bool) -> Iterator[str]:
    """For combinations that do not grow from the quasi-permanent to the characteristic one."""
    if warning := _factors_out_of_order(life.choices[0], frequent_is_given):
        yield warning
        return
    if life.is_prestressed or life.loads.parts:
        return
    sustained_range = np.ptp(all_loaded.immediate.forces[1])
    characteristic_range = np.ptp(all_loaded.characteristic.forces[1])
    if sustained_range > _NOTICEABLY_MORE * characteristic_range + _NO_MOMENT:
        yield (
            "the characteristic load bends less than the quasi-permanent one, and the bars are checked under it; "
            "leave the cases that relieve out of 'characteristic'"
        )


def _factors_out_of_order(combinations: Combinations, frequent_is_given: bool) -> str | None:
    pairs = [(combinations.quasi_permanent, combinations.characteristic)]
    if frequent_is_given:
        pairs.append((combinations.quasi_permanent, combinations.frequent))
        pairs.append((combinations.frequent, combinations.characteristic))
    for lesser, greater in pairs:
        for case, factor in lesser.factors.items():
            if factor > greater.factors.get(case, 0.0) >= 0:
                return f"the {lesser.name} load has more of '{case}' than the {greater.name} one"
    return None


def tendon_warnings(life: ServiceLife, spans: tuple[SpanCheck, ...], frequent_is_given: bool) -> Iterator[str]:
    if not life.is_prestressed:
        if frequent_is_given:
            yield "frequent has no effect without tendons: cracks are checked under the quasi-permanent load"
        return
    structure = life.discretization.structure
    has_bonded = any(tendon.bonded for tendon in structure.tendons)
    if frequent_is_given and not has_bonded:
        yield "frequent has no effect without bonded tendons: cracks are checked under the quasi-permanent load"
    at_stressing = loads_at_stressing(structure)
    if not (life.choices[0].transfer.factors or at_stressing):
        yield "the tendons are stressed under no load; give self_weight, or before_partitions"
    if any(loads != at_stressing[0] for loads in at_stressing):
        yield "the tendons differ in stressed_under; the state at transfer is checked under the first's"
    stands_in = has_bonded and not frequent_is_given and not life.scope.actions
    if stands_in and life.choices[0].variable_cases() and any(map(_opens, spans)):
        yield (
            "members with bonded tendons are checked for cracks under the frequent load, and the "
            "characteristic one stands in for it; give frequent, with ψ1 on the variable cases"
        )
    yield from relaxation_warnings(structure)


def _opens(span: SpanCheck) -> bool:
    """Whether a span has an open crack, or tension where decompression is checked."""
    return any(span.checks[name].value for name in ("crack_width", "decompression") if name in span.checks)


def concrete_warnings(concrete: ServiceConcrete, sections: SectionTable) -> Iterator[str]:
    if not sections.has_concrete.any():
        return
    final = concrete.values_at(concrete.final_age)(sections)
    if concrete.creep_coefficient is None and not final.creep_coefficient.any():
        yield "creep_coefficient is taken as zero; give it, or give humidity"
    if concrete.creep_coefficient is None and not concrete.humidity:
        yield from creep_table_warnings(concretes_of(concrete.structure), concrete.final_age - concrete.age)
    if final.shrinkage.any():
        yield from unrestrained_shrinkage(concrete.structure)
    elif concrete.shrinkage is None:
        yield "shrinkage is taken as zero; give it, or give humidity"
    if any(ageing.age(concrete.start_of(ageing)) < _YOUNGEST_BY_FORMULA for _, ageing in concrete.hardening(sections)):
        yield (
            "the strength of concrete younger than 3 days is estimated at 20 °C, where EN 1992-1-1 3.1.2(5) asks "
            "for tests; for heat curing, give the equivalent age of eq. B.10"
        )


def unknown_strength_warnings(discretization: Discretization, limits: Limits) -> Iterator[str]:
    """For each stress that has no limit."""
    sections = discretization.catalogue
    checks_concrete = limits.concrete_characteristic or limits.concrete_quasi_permanent
    if checks_concrete and (sections.parts.is_concrete & np.isinf(sections.parts.fcm)).any():
        yield "the stress of the concrete is not checked without its fcm or a grade"
    if limits.crack_width and sections.layers.is_frp.any():
        yield "the crack width takes the bars of frp to bond as ribbed steel does; with a poorer bond it is greater"
    if limits.bars and (sections.layers.is_bar & np.isinf(sections.layers.fy) & ~sections.layers.is_frp).any():
        yield "the stress of the bars is not checked without the fy of their steel"
    if limits.steel_parts and (sections.is_mixed & sections.parts.is_steel & np.isinf(sections.parts.fy)).any():
        yield "the stress of a steel part is not checked without its fy"
    if limits.tendons and any(tendon.material.fpk is None for tendon in discretization.structure.tendons):
        yield "the stress of a tendon is not checked without the fpk of its steel"


def rise_warnings(structure: Structure, spans: tuple[SpanCheck, ...]) -> Iterator[str]:
    """For a final deflection that fails upward, as the tip of an overhang does beside a span that sags."""
    failing = [row for row, span in enumerate(spans) if _fails(span, "deflection")]
    if not failing:
        return
    chords = chords_of(structure)
    _, upward = chords.normal
    for row in failing:
        span = spans[row]
        if span.deflection.total * upward[row] > 0 and not chords.is_column[row]:
            place = f"span {row + 1}" if structure.is_beam else f"member {span.member}"
            yield (
                f"{place} fails in deflection as it rises; it is held to the limit of a sag, though "
                "EN 1992-1-1 7.4.1(4) sets none for a rise in service, so judge whether that does harm"
            )


def sinking_warnings(final: SolverState, limits: Limits) -> Iterator[str]:
    """For a span whose chord tilts on its springs by more than the span may deflect."""
    structure = final.problem.mesh.discretization.structure
    if final.solution is None or not limits.deflection or not any(map(vertical_spring, structure.supports.values())):
        return
    chords = chords_of(as_it_rests(final.solution))
    at_start, at_end = chords.ends(Field(final.solution))
    reach = np.abs(chords.shares[1] - chords.shares[0]) * chords.length
    tilts = np.abs(at_end - at_start) / np.maximum(reach, _NO_LENGTH) * ~chords.is_column
    row = int(tilts.argmax())
    if tilts[row] * limits.deflection > 1:
        place = f"span {row + 1}" if structure.is_beam else f"member {list(structure.members)[row]}"
        yield (
            f"the supports of {place} sink unequally and tilt it by 1 in {1 / tilts[row]:.0f}; its deflection is "
            "measured from the chord between them and leaves that out, so judge whether the tilt does harm"
        )


def slab_edge_warnings(scope: Scope, concrete: ServiceConcrete, spans: tuple[SpanCheck, ...]) -> Iterator[str]:
    """The cut edges of a strip count as drying faces by default. That errs on the safe side, so it may fail a span."""
    if concrete.creep_coefficient is not None and concrete.shrinkage is not None:
        return
    if not any(_fails(span, "deflection") or _fails(span, "after_partitions") for span in spans):
        return
    for name, section in scope.named(concrete.structure.sections()).items():
        if not isinstance(section, Rectangle) or "sides_dry" in section.model_fields_set:
            continue
        if section.b >= _SLAB * section.h and _dries_by_outline(section.material, concrete):
            yield (
                f"the sides of {name} count as drying faces, which adds a few per cent to its creep and shrinkage; "
                "if it is a strip of a slab, give it sides_dry = false"
            )


def _fails(span: SpanCheck, name: str) -> bool:
    return name in span.checks and not span.checks[name].passes


def _dries_by_outline(material: object, service: ServiceConcrete) -> bool:
    if not isinstance(material, Concrete) or given_size(material.creep) is not None:
        return False
    return bool(service.humidity or (material.creep and material.creep.humidity))


def unstaged_warnings(structure: Structure) -> Iterator[str]:
    """For concretes of different ages in one section, in a check without stages."""
    for section in structure.sections():
        castings = {material.cast for material in section._materials() if isinstance(material, Concrete)}
        if len(castings) > 1:
            yield (
                "a section has concretes of different ages, but without stages they shrink together from the start, "
                "which bends it too little; give a stage that adds the younger part"
            )
            return


def construction_not_checked(structure: Structure) -> dict[str, str]:
    """What a check without stages leaves out."""
    if not any(has_unlike_parts(section) for section in structure.sections()):
        return {}
    return {"construction": "without stages all parts carry every load, as if the member were propped"}


def not_checked(discretization: Discretization, limits: Limits, exposure: tuple[str, ...]) -> dict[str, str]:
    """By name, what the verdict leaves out, and why."""
    left_out = {}
    has_concrete = discretization.catalogue.has_concrete
    is_prestressed = bool(discretization.structure.tendons)
    if has_concrete.any() and not limits_compression(limits, exposure):
        left_out["concrete_characteristic"] = f"not asked for in {', '.join(exposure)}"
        if is_prestressed:
            left_out["concrete_characteristic"] += ", but for transfer"
    if has_concrete.any():
        left_out["cover"] = COVER_NOT_CHECKED
    if any(tendon.bonded for tendon in discretization.structure.tendons) and not exposure:
        left_out["decompression"] = "no exposure is given"
    if tendons_without_relaxation(discretization.structure):
        left_out["relaxation"] = "a tendon has no relaxation_class"
    if not has_concrete.all():
        left_out["other_materials"] = "their stresses, and their deflection under the characteristic load"
    if discretization.catalogue.is_mixed.any():
        left_out["shear_connection"] = "full bond is assumed, so slip and local buckling are left out"
    if discretization.catalogue.layers.is_frp.any():
        left_out["frp"] = (
            "its stress, its creep rupture and its least area, as the limits of 7.2 and 7.3.2 are for steel"
        )
    for name in CLAUSES:
        if not getattr(limits, name):
            left_out[name] = "switched off"
    return left_out
