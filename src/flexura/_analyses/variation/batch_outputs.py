"""The outputs that can be read from a solved batch, for all its variants at once."""

from collections.abc import Sequence

import numpy as np

from flexura._analyses.variation.paths import parts_of
from flexura._core.arrays import Array
from flexura._engine.linear.interpolation import MAIN, QUANTITIES, Field
from flexura._engine.nonlinear.problem import SolverState
from flexura._model.structure import Structure
from flexura._model.supports import REACTIONS
from flexura._results.state import reactions_of
from flexura._results.strains import STRAINS, Strains

_SIDES = ("max", "min")  # in the order of `Field.extremes`


def can_be_read(path: str, structure: Structure) -> bool:
    """Any other output needs the whole result of each variant."""
    match parts_of(path):
        case ["probes", probe, quantity]:
            return probe in structure.probes and quantity in (*MAIN, "curvature", *STRAINS)
        case ["reactions", node, component]:
            return node in structure.supports and component in REACTIONS
        case ["extremes", quantity, "max" | "min", "value" | "x"]:
            return quantity in MAIN
    return False


def read_outputs(state: SolverState, structures: Sequence[Structure], paths: Sequence[str]) -> Array:
    """`(variants, outputs)`. `structures` holds that of each variant, whose probes may lie elsewhere."""
    solution = state.solution
    assert solution is not None
    field = Field(solution)
    strains = Strains(state)
    columns = []
    for path in paths:
        match parts_of(path):
            case ["probes", probe, quantity] if quantity in STRAINS:
                depths = np.array([structure.probes[probe].depth for structure in structures], dtype=float)
                columns.append(strains.at(*_places_of(structures, probe), depths)[STRAINS.index(quantity)])
            case ["probes", probe, quantity]:
                columns.append(field.at(*_places_of(structures, probe))[QUANTITIES.index(quantity)])
            case ["reactions", node, component]:
                reactions = reactions_of(solution.mesh.discretization, solution.reactions)
                columns.append(reactions[:, list(structures[0].supports).index(node), REACTIONS.index(component)])
            case ["extremes", quantity, side, wanted]:
                value, x = _extreme(field, quantity, side)
                columns.append(value if wanted == "value" else x)
    return np.column_stack(columns)


def _places_of(structures: Sequence[Structure], name: str) -> tuple[Array, Array]:
    """The member in the batch and the `x` of a probe, in each variant."""
    first = structures[0]
    first_member = len(first.members) * np.arange(len(structures))
    if all(structure is first for structure in structures):
        probe = first.probes[name]
        return first_member + first.numbers[probe.member], np.full(len(structures), probe.x)
    probes = [structure.probes[name] for structure in structures]
    members = first_member + np.array([first.numbers[probe.member] for probe in probes])
    return members, np.array([probe.x for probe in probes])


def _extreme(field: Field, quantity: str, side: str) -> tuple[Array, Array]:
    """Its value and its `x` in each variant."""
    values, cells, places = field.extremes(MAIN.index(quantity) + 1)
    chosen = _SIDES.index(side), MAIN.index(quantity)
    return values[chosen], field.x_of(cells[chosen], places[chosen])
