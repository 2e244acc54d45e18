"""Structures of one pattern, joined into one batch. Their sizes, sections, cracks and loads may all differ.

A batch is a single discretization that holds the members and the degrees of freedom of one variant after another.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from flexura._core.arrays import Array
from flexura._core.columns import Number, rows_of_variants
from flexura._engine.discretization.discontinuities import given_points
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Loading, PointRow, SpreadRow
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import SolverState, at_rest
from flexura._laws.base import Law
from flexura._model.loads import Load
from flexura._sections.table import SectionTable

T = TypeVar("T")

_MEMBER = 0  # the column of a load's row that holds its member


def pattern(discretization: Discretization) -> Hashable:
    """Discretizations with equal patterns can be stacked."""
    elements = discretization.elements
    numbering = (
        elements.member,
        elements.dofs,
        elements.sections,
        elements.compression_only,
        discretization.restrained,
        discretization.order,
    )
    section_shapes = (array.shape for array in arrays_in(discretization.catalogue))
    return (
        *(array.tobytes() for array in numbering),
        *section_shapes,
        discretization.has_foundation,
        tuple(discretization.structure.supports),
        tuple(discretization.structure.turned_axes.items()),
    )


def arrays_in(table: Any) -> Iterator[Array]:
    """Of a dataclass whose fields are arrays, or such dataclasses."""
    for field in fields(table):
        value = getattr(table, field.name)
        if is_dataclass(value):
            yield from arrays_in(value)
        else:
            yield value


def _concatenated(tables: Sequence[T], axis: int) -> T:
    """Of dataclasses whose fields are arrays, or such dataclasses."""
    cls: Any = type(tables[0])
    joined = {}
    for field in fields(cls):
        values = [getattr(table, field.name) for table in tables]
        joined[field.name] = _concatenated(values, axis) if is_dataclass(values[0]) else np.concatenate(values, axis)
    whole: T = cls(**joined)
    return whole


def stack_discretizations(variants: Sequence[Discretization], catalogues: Sequence[SectionTable]) -> Discretization:
    """The `catalogues` hold the sections of all variants in turn, in place of their own.

    The batch's `structure` is the first variant's, without cracks and springs in joints, and serves for names alone.
    """
    first = variants[0]
    numbered = first.repeated(len(variants))
    if all(variant is first for variant in variants):
        elements = numbered.elements
        springs = numbered.springs
    else:
        springs = np.concatenate([variant.springs for variant in variants])
        elements = _concatenated([variant.elements for variant in variants], axis=0)
    members = {name: replace(line, springs=()) for name, line in first.structure.members.items()}
    sections = elements.sections + len(first.catalogue) * numbered.variant[:, None]
    return replace(
        numbered,
        structure=replace(first.structure, members=members, cracks=()),
        catalogue=_concatenated(catalogues, axis=-1),
        elements=replace(elements, member=numbered.elements.member, dofs=numbered.elements.dofs, sections=sections),
        springs=springs,
    )


def batch_at_rest(
    batch: Discretization, variants: Sequence[Discretization], law: Law, options: SolverOptions
) -> SolverState:
    """The batch before any load, with each variant's own given cracks and semi-rigid joints."""
    state = at_rest(batch, law, options)
    if not any(len(given_points(variant)) for variant in set(variants)):
        return state
    own_cracks = []
    for index, variant in enumerate(variants):
        own = given_points(variant)
        own_cracks.append(replace(own, element=own.element + index * len(variant)))
    cracks = _concatenated(own_cracks, axis=-1)
    state = state.cut(cracks.element, cracks.share)
    return replace(state, problem=replace(state.problem, points=cracks)).under(law)


def loading_of_variants(
    discretization: Discretization, factors: Mapping[str, float] | None, loads: Sequence[Load], count: int
) -> Loading:
    """The loading of `count` variants of one discretization in turn, from loads whose numbers may be columns."""
    loading = Loading(discretization)
    loading.nodal = np.zeros((len(discretization.restrained), count))
    loading.settlements = np.zeros_like(loading.nodal)
    loading.add_cases(loads, factors)
    loading.nodal = loading.nodal.T.ravel()
    loading.settlements = loading.settlements.T.ravel()
    members = len(discretization.structure.members)
    loading.spread = [SpreadRow._make(row) for row in _rows_of_each_variant(loading.spread, members, count)]
    loading.points = [PointRow._make(row) for row in _rows_of_each_variant(loading.points, members, count)]
    return loading


def _rows_of_each_variant(rows: Sequence[Sequence[Number]], members: int, count: int) -> list[Any]:
    if not rows:
        return []
    table = rows_of_variants(rows, count)
    table[:, _MEMBER] += members * np.arange(count).repeat(len(rows))
    return list(table.tolist())


def stack_loadings(batch: Discretization, loadings: Sequence[Loading]) -> Loading:
    """Each of the `loadings` is that of one variant, or of several."""
    stacked = Loading(batch)
    members_before = 0
    for loading in loadings:
        if members_before:
            stacked.spread += [SpreadRow(member + members_before, *rest) for member, *rest in loading.spread]
            stacked.points += [PointRow(member + members_before, *rest) for member, *rest in loading.points]
        else:
            stacked.spread += loading.spread
            stacked.points += loading.points
        variants = len(loading.nodal) // len(loading.discretization.restrained)
        members_before += variants * len(batch.structure.members)
    stacked.nodal = np.concatenate([loading.nodal for loading in loadings])
    stacked.settlements = np.concatenate([loading.settlements for loading in loadings])
    return stacked
