"""The one place where an analysis is run, and its result given the warnings that concern the model as a whole."""

from collections.abc import Iterator
from dataclasses import replace

from flexura._analyses.advice.deep import deep_spans
from flexura._analyses.advice.stages import unfinished_warnings
from flexura._analyses.advice.subframe import subframe_warnings
from flexura._analyses.base import Analysis, Scope
from flexura._analyses.shear import shear_warnings
from flexura._core.errors import AnalysisError
from flexura._results.base import Result, stopped


def run_and_review(analysis: Analysis, scope: Scope) -> Result:
    """Raises as the analysis does; an `AnalysisError` then has its result, with the warnings."""
    if analysis._deforms_in_shear():
        scope = scope.with_shear_deformation
    try:
        result = analysis._run(scope)
    except AnalysisError as error:
        if error.result is None:
            stopped(error)
        error.result = _with_advice(error.result, analysis, scope)
        raise
    return _with_advice(result, analysis, scope)


def _with_advice(result: Result, analysis: Analysis, scope: Scope) -> Result:
    advice = [*_on_structure(analysis, scope), *analysis._own_advice(scope, result)]
    warnings = tuple(dict.fromkeys([*unfinished_warnings(analysis, scope), *result.warnings, *advice]))
    return result if warnings == result.warnings else replace(result, warnings=warnings)


def _on_structure(analysis: Analysis, scope: Scope) -> Iterator[str]:
    if scope.structure is None or analysis.type_name == "section":
        return
    if "analysis" in vars(analysis) or "checks" in vars(analysis):  # it passes on the warnings of what it repeats
        return
    discretization = scope.discretization
    yield from scope.outline_warnings()
    yield from subframe_warnings(analysis, scope.structure)
    if scope.shear_deformation:
        yield from shear_warnings(scope)
    yield from deep_spans(discretization, discretization.catalogue, scope.shear_deformation).values()
