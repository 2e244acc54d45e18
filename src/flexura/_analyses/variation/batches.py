"""Static variants whose discretizations have one pattern, stacked and solved together by the static driver.

A variant that is not solved here, for whatever reason, is left for the caller to run alone.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from flexura._analyses.advice.deep import deep_spans
from flexura._analyses.advice.loads import misread_loads
from flexura._analyses.advice.weight import forgotten_weight
from flexura._analyses.base import Scope
from flexura._analyses.load_step import VariantsFailed, carry_batch
from flexura._analyses.shear import shear_warnings
from flexura._analyses.static import Static
from flexura._analyses.validity import ValidityWarnings
from flexura._analyses.variation.batch_outputs import can_be_read, read_outputs
from flexura._analyses.variation.column_model import ColumnModel, build_in_groups
from flexura._analyses.variation.stacking import (
    batch_at_rest,
    loading_of_variants,
    pattern,
    stack_discretizations,
    stack_loadings,
)
from flexura._core.arrays import Array
from flexura._core.columns import unanimous
from flexura._core.errors import InputError
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Loading, loading_of
from flexura._engine.nonlinear.problem import SolverState
from flexura._laws.registry import law_faults, member_law
from flexura._model.loads import Load, NodeLoad
from flexura._sections.table import SectionTable
from flexura._sections.tabulation import tabulate
from flexura._validation import refuse

_CELLS = 8000  # in one batch, which bounds its memory. Smaller batches pay for more of Python's calls
_CELLS_PER_ELEMENT = 6  # about as many as a cracked element is refined into
_CELLS_WORTH_LEAVING = 1000  # a smaller batch iterates in about the time of Python's calls, however few run on
_LOAD_KEYS = ("loads", "steps")  # of a static analysis, which may differ within a batch


@dataclass(frozen=True)
class Solved:
    """The variants of one batch that carry their loads."""

    variants: Array
    values: Array
    """`(variants, outputs)`."""
    warnings: Mapping[int, list[str]]
    """Of the variants that have any."""


@dataclass(frozen=True)
class _Group:
    """Variants that share a scope, as the numbers in which they differ. Arrays hold one variant after another."""

    scope: Scope
    variants: Array
    catalogue: SectionTable
    loadings: Sequence[Sequence[Loading]]
    """For each analysis of the chain, one for each step."""
    early_warnings: Sequence[Sequence[str]]
    """For each variant, those that a single run gives before the validity warnings."""
    late_warnings: Sequence[Sequence[str]]
    """For each variant, those that it gives after them."""


_MakeGroups = Callable[[Array], list[_Group]]  # of some variants, less those that no batch can take


def solve_columns(model: ColumnModel, analysis: str, paths: Sequence[str]) -> Iterator[Solved]:
    """Variants that differ only in numbers of their sections and loads."""
    scope = model.scope
    chain = _chain(scope, analysis)
    if not _suits_a_batch(scope, chain, paths) or _is_mechanism(scope):
        return

    def make_groups(variants: Array) -> list[_Group]:
        groups = build_in_groups(partial(_group_from_columns, model, chain), variants)
        return [group for group in groups if group is not None]

    for variants in _split_into_batches(scope, np.arange(len(model))):
        yield from _solve_batch(make_groups, variants, chain, paths)


def solve_scopes(scopes: Mapping[int, Scope], analysis: str, paths: Sequence[str]) -> Iterator[Solved]:
    """Variants that were each read in full. Their geometry, springs and cracks may differ too."""

    def make_groups(variants: Array) -> list[_Group]:
        return [_group_of_one(scopes[variant], analysis, variant) for variant in variants.tolist()]

    for stackable in _sort_by_pattern(scopes, analysis, paths):
        first = scopes[stackable[0]]
        for variants in _split_into_batches(first, np.array(stackable)):
            yield from _solve_batch(make_groups, variants, _chain(first, analysis), paths)


# Which variants a batch can take


def _chain(scope: Scope, name: str) -> list[Static]:
    """The analyses that lead up to this one by `after`, each with its law in full. Empty if one is not static."""
    chain: list[Static] = []
    link: str | None = name
    while link is not None:
        analysis = scope.analyses[link]
        if type(analysis) is not Static:
            return []
        chain.insert(0, analysis._settings(scope))
        link = analysis.after
    return chain


def _suits_a_batch(scope: Scope, chain: Sequence[Static], paths: Sequence[str]) -> bool:
    if not chain or scope.structure is None or scope.structure.tendons or not scope.structure.is_linear:
        return False
    if not all(link._runs_in_a_batch() for link in chain):
        return False
    if any(link.shear_deformation for link in chain) and any(
        one.foundation for one in scope.structure.members.values()
    ):
        return False  # shear deformation decides the length of the elements on a foundation
    first_law, *later_laws = map(member_law, chain)
    if not all(law.can_follow(first_law) and first_law.can_follow(law) for law in later_laws):
        return False
    try:
        structure = scope.discretization.structure
    except InputError:
        return False
    return all(can_be_read(path, structure) for path in paths)


def _is_mechanism(scope: Scope) -> bool:
    return bool(scope.motions.ends.shape[2])


def _may_spin_a_node(discretization: Discretization, loads: Sequence[Load]) -> bool:
    """Whether a couple may act on a node that is all hinges, which only a single run refuses."""
    if not discretization.unused.any():
        return False
    return any(isinstance(load, NodeLoad) and unanimous(load.Mz != 0) for load in loads)


def _sort_by_pattern(scopes: Mapping[int, Scope], analysis: str, paths: Sequence[str]) -> list[list[int]]:
    """The variants that a batch can take, in sets that can be stacked."""
    stackable: dict[Hashable, list[int]] = {}
    is_mechanism: dict[Hashable, bool] = {}  # by geometry, since it is slow to find out
    for variant, scope in scopes.items():
        chain = _chain(scope, analysis)
        if not _suits_a_batch(scope, chain, paths):
            continue
        discretization = scope.discretization
        numbering = pattern(discretization)
        geometry = numbering, _geometry(discretization)
        if geometry not in is_mechanism:
            is_mechanism[geometry] = _is_mechanism(scope)
        if is_mechanism[geometry] or _may_spin_a_node(discretization, discretization.structure.loads):
            continue
        stackable.setdefault((numbering, *map(_shared_settings, chain)), []).append(variant)
    return list(stackable.values())


def _geometry(discretization: Discretization) -> Hashable:
    """What decides, beside its pattern, whether a structure is a mechanism."""
    elements = discretization.elements
    arrays = (elements.length, elements.cos, elements.sin, elements.foundation_modulus > 0, discretization.springs > 0)
    return tuple(array.tobytes() for array in arrays)


def _shared_settings(analysis: Static) -> Hashable:
    """All of an analysis but the factors of its loads."""
    settings = [getattr(analysis, key) for key in Static.model_fields if key not in _LOAD_KEYS]
    return len(analysis._totals()), *settings


def _split_into_batches(scope: Scope, variants: Array) -> list[Array]:
    """Of equal size, and none if the structure is too large to gain by them."""
    most = _CELLS // (_CELLS_PER_ELEMENT * len(scope.discretization))
    if most < 2:
        return []
    batches = math.ceil(len(variants) / most)
    size = math.ceil(len(variants) / batches)
    return [variants[first : first + size] for first in range(0, len(variants), size)]


# The numbers of the variants


def _group_from_columns(model: ColumnModel, chain: Sequence[Static], variants: Array) -> _Group | None:
    """Raises as `ColumnModel.describe` does. None if these variants must run alone."""
    scope = model.scope
    count = len(variants)
    loads, sections = model.describe(variants)
    for link in chain:
        refuse(law_faults(link, scope.named(sections)))
    if _may_spin_a_node(scope.discretization, loads):
        return None
    loadings = []
    for link in chain:
        loadings.append([loading_of_variants(scope.discretization, step, loads, count) for step in link._totals()])
    return _group(scope, chain[-1], variants, loads, tabulate(sections, count), loadings)


def _group_of_one(scope: Scope, analysis: str, variant: int) -> _Group:
    discretization = scope.discretization
    chain = _chain(scope, analysis)
    loadings = []
    for link in chain:
        loadings.append([loading_of(discretization, step) for step in link._totals()])
    loads = discretization.structure.loads
    return _group(scope, chain[-1], np.array([variant]), loads, discretization.catalogue, loadings)


def _group(
    scope: Scope,
    analysis: Static,
    variants: Array,
    loads: Sequence[Load],
    catalogue: SectionTable,
    loadings: Sequence[Sequence[Loading]],
) -> _Group:
    """With the advice on the model that `Static._run` and `run_and_review` give a single run, in their order."""
    discretization = scope.discretization
    steps = analysis._totals()
    on_loads = list(misread_loads(replace(discretization.structure, loads=tuple(loads)), steps))
    on_weight = forgotten_weight(discretization, catalogue, steps, loadings[-1].__getitem__)
    on_law = analysis._law_warnings(scope)
    on_outlines = scope.outline_warnings()
    if analysis.shear_deformation:
        on_outlines += shear_warnings(scope)
    on_depth = deep_spans(discretization, catalogue, analysis.shear_deformation)

    early = [on_loads + on_law] * len(variants)
    for index, warning in on_weight.items():
        early[index] = [*on_loads, warning, *on_law]
    late = [on_outlines] * len(variants)
    for index, warning in on_depth.items():
        late[index] = [*on_outlines, warning]
    return _Group(scope, variants, catalogue, loadings, early, late)


# Solving


def _solve_batch(
    make_groups: _MakeGroups, variants: Array, chain: Sequence[Static], paths: Sequence[str]
) -> Iterator[Solved]:
    """A variant that fails before the last step leaves no state to go on from, so the others start again.

    Variants that yield take several times the iterations of the rest. If they are few, they get a batch of their own.
    """
    is_first_pass = True
    while len(variants) > 1:
        groups = make_groups(variants)
        if sum(len(group.variants) for group in groups) < 2:
            return
        variants = np.concatenate([group.variants for group in groups])
        leaves_stragglers = is_first_pass and _may_leave_stragglers(groups[0].scope, len(variants), chain)
        try:
            solved = _solve_groups(groups, chain, paths, leaves_stragglers)
        except VariantsFailed as failed:
            variants = variants[failed.sound]
            continue
        yield solved
        if not leaves_stragglers:
            return
        variants = variants[~np.isin(variants, solved.variants)]
        is_first_pass = False


def _may_leave_stragglers(scope: Scope, count: int, chain: Sequence[Static]) -> bool:
    """Only in a single load step: one that is left in an earlier step would make all the others start again."""
    analysis = chain[0]
    is_one_step = len(chain) == 1 and len(analysis._totals()) == 1 and analysis.increments == 1
    is_large = _CELLS_PER_ELEMENT * len(scope.discretization) * count >= _CELLS_WORTH_LEAVING
    return is_one_step and is_large and member_law(analysis).yields


def _solve_groups(
    groups: Sequence[_Group], chain: Sequence[Static], paths: Sequence[str], leaves_stragglers: bool
) -> Solved:
    discretizations: list[Discretization] = []
    for group in groups:
        discretizations += [group.scope.discretization] * len(group.variants)
    state, validity = _run_chain(groups, discretizations, chain, leaves_stragglers)
    values = read_outputs(state, [discretization.structure for discretization in discretizations], paths)
    solved = state.sound & np.isfinite(values).all(axis=1)

    variants = np.concatenate([group.variants for group in groups])
    early = [own for group in groups for own in group.early_warnings]
    late = [own for group in groups for own in group.late_warnings]
    warned = validity.warned_variants()
    warnings = {}
    for index in np.flatnonzero(solved).tolist():
        if early[index] or late[index] or index in warned:
            own = [*early[index], *validity.warnings(index), *late[index]]
            warnings[int(variants[index])] = list(dict.fromkeys(own))
    return Solved(variants[solved], values[solved], warnings)


def _run_chain(
    groups: Sequence[_Group],
    discretizations: Sequence[Discretization],
    chain: Sequence[Static],
    leaves_stragglers: bool,
) -> tuple[SolverState, ValidityWarnings]:
    """The state that the last analysis ends in, and that analysis' validity warnings."""
    batch = stack_discretizations(discretizations, [group.catalogue for group in groups])
    batch = replace(batch, shear_deformation=chain[0].shear_deformation)
    state = batch_at_rest(batch, discretizations, member_law(chain[0]), chain[0]._options())
    validity = ValidityWarnings(discretizations)
    carry = partial(carry_batch, leaves_stragglers=leaves_stragglers)
    for number, analysis in enumerate(chain):
        start = state if analysis.after is None else analysis._taking_over(state)
        steps = zip(*(group.loadings[number] for group in groups), strict=True)
        loadings = (stack_loadings(batch, step) for step in steps)
        for state in analysis._states(start, loadings, carry):
            if analysis is chain[-1]:
                validity.note(state)
    return state, validity
