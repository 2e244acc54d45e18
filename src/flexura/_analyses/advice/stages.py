"""Where an analysis takes the structure as it is typed, though the stages of another finish it differently.

A prop that a stage removes would otherwise hold the beam up in a check of its strength.
"""

from collections.abc import Iterator, Sequence

from flexura._analyses.base import Analysis, Scope
from flexura._model.stages import Stage, hinges_at
from flexura._model.structure import Structure
from flexura._model.supports import Support, own_restraints

_NO_SUPPORT = Support()
_OF_DEFLECTIONS = ("static", "envelope")  # a check without stages says so itself, and strength does not depend on them


def unfinished_warnings(analysis: Analysis, scope: Scope) -> Iterator[str]:
    staged = {name: stages for name, other in scope.analyses.items() if (stages := _stages_of(other))}
    if scope.structure is None or not staged or not _takes_no_stages(analysis, scope):
        return
    for name, stages in staged.items():
        if nodes := _changed_supports(scope.structure, stages):
            yield (
                f"the stages of '{name}' end with other supports at {', '.join(nodes)}, but an analysis without stages "
                "takes them as they are typed, so this is not the finished structure; type the final supports, and "
                "give props in the first stage"
            )
        if any(hinges_at(scope.structure, closure) for stage in stages for closure in stage.close):
            yield (
                f"the stages of '{name}' close hinges, but an analysis without stages leaves them open, so it finds no "
                "moment there; check the finished structure in a model without them as well"
            )
        if tendons := _removed_tendons(stages):
            yield (
                f"the stages of '{name}' remove the tendons {', '.join(tendons)}, but an analysis without stages "
                "counts on them; check the finished structure in a model without them"
            )
        early = _cases_before_joining(stages) if analysis.type_name in _OF_DEFLECTIONS else set()
        if early and (cases := early & _cases_of(analysis, scope)):
            yield (
                f"the stages of '{name}' put {', '.join(sorted(cases))} on before all parts have joined, but here all "
                "parts carry it, as if the member were propped; so deflections and stresses may be too low"
            )


def _cases_before_joining(stages: Sequence[Stage]) -> set[str]:
    """A part joins after the loads of its own stage. With props, the whole section may carry them in the end."""
    if any(stage.supports for stage in stages):
        return set()
    last = max((index for index, stage in enumerate(stages) if stage.add), default=-1)
    return {case for stage in stages[: last + 1] for case, factor in (stage.loads or {}).items() if factor}


def _cases_of(analysis: Analysis, scope: Scope) -> set[str]:
    """Those that a static analysis or an envelope names, or else all."""
    assert scope.structure is not None
    tables = [getattr(analysis, key, None) for key in ("loads", "permanent", "variable")]
    tables += getattr(analysis, "steps", None) or ()
    named = [table for table in tables if table is not None]
    if not named:
        return set(scope.structure.cases)
    return {case for table in named for case, factor in table.items() if factor}


def _stages_of(analysis: Analysis | None) -> Sequence[Stage]:
    """Every run asks, and `getattr` of a key that a description lacks is slow."""
    stages: Sequence[Stage] = () if analysis is None else vars(analysis).get("stages", ())
    return stages


def _takes_no_stages(analysis: Analysis, scope: Scope) -> bool:
    """Of a design, a sweep or a fit: whether that holds for any analysis that it runs."""
    names = getattr(analysis, "checks", None) or getattr(analysis, "analysis", None)
    if names is None:
        return analysis.type_name != "section" and not _stages_of(analysis)
    inner = [scope.analyses.get(name) for name in ([names] if isinstance(names, str) else names)]
    return any(own is not None and _takes_no_stages(own, scope) for own in inner)


def _changed_supports(structure: Structure, stages: Sequence[Stage]) -> list[str]:
    """The nodes that are held otherwise after the last stage than in the model."""
    final: dict[str, Support] = {}
    for stage in stages:
        final |= stage.supports or {}
    typed = structure.supports
    return [node for node, support in final.items() if _hold_of(support) != _hold_of(typed.get(node, _NO_SUPPORT))]


def _removed_tendons(stages: Sequence[Stage]) -> list[str]:
    return [name for stage in stages for name in stage.remove]


def _hold_of(support: Support) -> tuple[object, ...]:
    return own_restraints(support), support.kx, support.ky, support.kr, support.angle, support.tension
