"""The solve of a structure that is linear but for its links, whose laws it meets exactly."""

from functools import cached_property

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.loads import Action, no_action
from flexura._engine.discretization.state_vector import LOAD
from flexura._engine.linear.assembly import equations_of
from flexura._engine.linear.band import Band
from flexura._engine.linear.solve import Solution, solve
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.linear.transfer_matrix import transfer_matrices
from flexura._engine.links.branches import LinkHistory, branches_of
from flexura._engine.links.state import LinkHistories, LinkState, with_movements
from flexura._engine.links.table import LinkTable, links_of
from flexura._engine.links.tracing import trace_links

_LEAST_FORCE = 100.0  # N: what stands for the largest force of a structure with next to no load
_FAR = 1e4  # times a span, or 1 rad: makes the trace of stiffness on a level branch less than that of a free hinge


def solve_with_links(
    structure: LinearStructure, action: Action, histories: LinkHistories, may_move_far: bool = False
) -> tuple[Solution, LinkState | None]:
    """As `solve`, on a mesh with edges at the links. There is no state without links, or without an answer.

    Links that `may_move_far` do not count as giving way while free hinges resist, which they hardly do.
    """
    links = links_of(structure.mesh.discretization)
    if not len(links):
        return solve(structure, action), None

    before = tuple(histories.get(link, LinkHistory()) for link in links.each)
    permanent = np.array([history.permanent for history in before])
    elastic = solve(*with_movements(links, permanent, structure, action))
    if not np.isfinite(elastic.forces).all():
        return elastic, None

    laws = [branches_of(link.curve, link.opens, history) for link, history in zip(links.each, before, strict=True)]
    column = _Stiffness(links, structure).column
    sizes, reaches = _scales(links, elastic)
    traced = trace_links(laws, link_forces(links, elastic), column, sizes, _FAR * reaches if may_move_far else reaches)
    if traced is None:
        return solve(structure, action.plus(action, np.nan)), None  # not finite, as any solve that has no answer
    solution = elastic
    if traced.movements.any():
        solution = solve(*with_movements(links, permanent + traced.movements, structure, action))
    return solution, LinkState(links.each, before, link_forces(links, solution), traced)


def link_forces(links: LinkTable, solution: Solution) -> Array:
    """The force of each link, in N or N·m."""
    in_members = solution.forces[links.rows, links.places.stations(solution.mesh)]
    return np.append(-solution.reactions[links.dofs], in_members)


def _scales(links: LinkTable, solution: Solution) -> tuple[Array, Array]:
    """By link: the largest force in the structure, as a moment where it turns, and a span or 1 rad."""
    span = float(solution.mesh.discretization.elements.span.max())
    N, M = np.abs(solution.forces).max(axis=1)
    force = max(N, M / span, np.abs(solution.shear).max(), _LEAST_FORCE)
    turns = np.array([link.turns for link in links.each])
    return np.where(turns, force * span, force), np.where(turns, 1.0, span)


class _Stiffness:
    """How the structure resists the extra movements of its links."""

    def __init__(self, links: LinkTable, structure: LinearStructure) -> None:
        self._links = links
        self._structure = structure
        self._known: dict[str | None, tuple[Array, Array | None]] = {}

    @cached_property
    def _unloaded(self) -> LinearStructure:
        return self._structure.unloaded()

    @cached_property
    def _factors(self) -> Band:
        transfer, _ = self._matrices(None)
        return equations_of(self._structure.mesh.discretization).factorised(transfer)

    def column(self, number: int) -> Array:
        """The force that each link loses as this one moves by 1."""
        links = self._links
        mesh = self._structure.mesh
        movements = np.zeros(len(links))
        movements[number] = 1.0
        structure, action = with_movements(links, movements, self._unloaded, no_action(mesh))

        link = links.each[number]
        transfer, force_basis = self._matrices(None if link.is_support else link.key)
        if not link.is_support:
            element = links.places.element[number - len(links.dofs)]
            transfer = transfer.copy()
            transfer[np.arange(len(transfer)) != element, :, LOAD] = 0.0
            if force_basis is not None:
                force_basis = force_basis.copy()
                force_basis[:, LOAD, mesh.elements != element] = 0.0
        return -link_forces(links, solve(structure, action, (transfer, force_basis), self._factors))

    def _matrices(self, key: str | None) -> tuple[Array, Array | None]:
        """The transfer matrices with every link of one key moved by 1. No element has two of those."""
        if key not in self._known:
            movements = np.array([float(link.key == key) for link in self._links.each])
            moved = with_movements(self._links, movements, self._unloaded, no_action(self._structure.mesh))
            self._known[key] = transfer_matrices(*moved)
        return self._known[key]
