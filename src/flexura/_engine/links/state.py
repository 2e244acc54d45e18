"""The links under one load: their forces and gaps, what they remember, and the stiffness that they leave."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.loads import Action
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.links.branches import LinkHistory
from flexura._engine.links.table import Link, LinkTable, links_of
from flexura._engine.links.tracing import Traced

LinkHistories: TypeAlias = Mapping[Link, LinkHistory]

_CLOSED = 1e-10  # m: a narrower gap is rounding


@record
class LinkState:
    """Arrays go by link."""

    links: tuple[Link, ...]
    before: tuple[LinkHistory, ...]
    forces: Array
    traced: Traced

    @cached_property
    def extra_movements(self) -> Array:
        """All but the elastic ones: the permanent set, and the gap."""
        return np.asarray(self.traced.movements + [history.permanent for history in self.before])

    @cached_property
    def gaps(self) -> Array:
        """How far each support has lifted off, or each bar is slack, in m."""
        gaps = self.traced.movements * [link.opens for link in self.links]
        return np.where(self.traced.is_level & (gaps > _CLOSED), gaps, 0.0)

    @property
    def is_open(self) -> Array:
        return self.gaps > 0

    @property
    def is_loose(self) -> Array:
        """Whether each gap could open or close a little with nothing to resist."""
        return np.asarray(self.is_open & self.traced.is_loose)

    def those(self, chosen: Array) -> list[Link]:
        return [self.links[index] for index in np.flatnonzero(chosen)]

    @property
    def at_strength(self) -> Array:
        """Whether each spring is past the last point of its curve."""
        return np.asarray(self.traced.is_level & (self.traced.movements * [link.opens for link in self.links] <= 0))

    @property
    def gives_way(self) -> bool:
        """Whether the links leave a mechanism that the load drives."""
        return bool(self.traced.runs_away.any())

    @cached_property
    def histories(self) -> dict[Link, LinkHistory]:
        """With this load on record. A gap is not remembered: it closes as it opened."""
        histories = {}
        for index, (link, before) in enumerate(zip(self.links, self.before, strict=True)):
            if link.curve:
                force = float(self.forces[index])
                histories[link] = LinkHistory(
                    permanent=before.permanent if self.is_open[index] else float(self.extra_movements[index]),
                    positive_peak=max(before.positive_peak, force),
                    negative_peak=max(before.negative_peak, -force),
                )
        return histories

    def imposed_on(self, structure: LinearStructure, action: Action) -> tuple[LinearStructure, Action]:
        """The linear problem with the links moved as they are here."""
        return with_movements(links_of(structure.mesh.discretization), self.extra_movements, structure, action)

    def tangent(self, structure: LinearStructure) -> LinearStructure:
        """The structure with each link as stiff as it is under more load."""
        return _softened(structure, self.traced.stiffness)

    def unloading(self, structure: LinearStructure) -> LinearStructure:
        """The structure for a small motion: springs have their first slope, and open gaps stay open."""
        return _softened(structure, np.where(self.is_open, self.traced.stiffness, np.inf))


def with_movements(
    links: LinkTable, movements: Array, structure: LinearStructure, action: Action
) -> tuple[LinearStructure, Action]:
    """The extra movement of a support is a settlement, and that of a link in a member the opening of a point."""
    of_supports, in_members = links.split(movements)
    if of_supports.any():
        settlements = action.settlements.copy()
        settlements[links.dofs] += of_supports
        action = replace(action, settlements=settlements)
    if in_members.any():
        opened = replace(links.places, opening=links.openings(in_members))
        structure = replace(structure, points=structure.points.joined(opened))
    return structure, action


def _softened(structure: LinearStructure, stiffness: Array) -> LinearStructure:
    """The structure with a spring of this `stiffness` in series with each link."""
    mesh = structure.mesh
    discretization = mesh.discretization
    links = links_of(discretization)
    of_supports, in_members = links.split(1 / stiffness)
    if in_members.any():
        flexibility = np.zeros((2, 2, len(links.places)))
        flexibility[links.rows, links.rows, np.arange(len(links.places))] = in_members
        softer = replace(links.places, flexibility=flexibility).take(np.flatnonzero(in_members))
        structure = replace(structure, points=structure.points.joined(softer))
    if not of_supports.any():
        return structure

    restrained = discretization.restrained.copy()
    springs = discretization.springs.copy()
    for dof, compliance in zip(links.dofs.tolist(), of_supports.tolist(), strict=True):
        if compliance:
            elastic = 0.0 if restrained[dof] else 1 / springs[dof]
            springs[dof] = 1 / (elastic + compliance)
            restrained[dof] = False
    softened = replace(discretization, restrained=restrained, springs=springs)
    return replace(structure, mesh=Mesh(softened, mesh.element, mesh.start))
