"""Where an analysis takes the structure as it is typed, though the stages of another finish it differently.

A prop that a stage removes would otherwise hold the beam up in a check of its strength.
"""

from collections.abc import Iterator, Sequence

from flexura._analyses.base import Analysis, Scope
from flexura._model.stages import Stage, hinges_at
from flexura._model.structure import Structure
from flexura._model.supports import Support, own_restraints

_NO_SUPPORT = Support()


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


def _stages_of(analysis: Analysis | None) -> Sequence[Stage]:
    return getattr(analysis, "stages", ())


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
