"""The checks that each solved state goes through, alone or in a batch."""

from collections.abc import Iterator

from flexura._analyses.advice.arching import arching
from flexura._analyses.advice.cracking import level_moment, no_law, shrinking_on_steel, sustained_load
from flexura._analyses.advice.findings import Finding
from flexura._analyses.advice.links import link_findings, open_gaps
from flexura._analyses.advice.second_order import second_order_left_out
from flexura._analyses.base import Analysis
from flexura._engine.nonlinear.problem import SolverState
from flexura._sections.by_part import expands_unequally


def advice_on_state(state: SolverState) -> Iterator[Finding]:
    problem = state.problem
    law, settings = problem.law, problem.law.settings
    if state.solution is None:
        return
    if state.links is not None:
        yield from link_findings(state.links, state.solution)
    if not law.linear or problem.springs:
        yield from arching(problem.mesh, problem.action, state.forces, problem.foundation_modulus(state.trial))
    catalogue, _ = problem.sections.origin
    if len(catalogue.parts) > 1 and problem.action.imposed_strains.any():
        yield _unequal_expansion(state)
    if len(catalogue.parts) > 1:
        yield from shrinking_on_steel(state)
    if not isinstance(settings, Analysis):  # an analysis that makes its own laws leaves the user nothing to forget
        if state.links is not None:
            yield from open_gaps(state.links, problem.mesh)
        return
    given = settings.model_fields_set
    if settings.law == "elastic" and "law" not in given:
        yield from no_law(state)
    if law.cracks_by_ec2:
        yield from sustained_load(state)
    if law.opens_cracks:
        yield from level_moment(state)
    if settings._could_be_second_order() and "second_order" not in given:
        yield from second_order_left_out(state)


def _unequal_expansion(state: SolverState) -> Finding:
    problem = state.problem
    is_heated = problem.action.imposed_strains.any(axis=0) & expands_unequally(problem.sections)
    text = (
        "the parts expand unequally, and the section bends by that as if it were uncracked and elastic; "
        "where it is not, the stresses between its parts are left out"
    )
    return Finding(problem.mesh, 2.0 * (is_heated & ~problem.law.is_whole(state.stations)), text)
