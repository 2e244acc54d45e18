"""What a stage changes in a structure that has already moved: its supports, its hinges and its loads."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._engine.discretization.building import support_arrays
from flexura._engine.discretization.discontinuities import Points, turning
from flexura._engine.discretization.dofs import END, RZ, START, TRANSLATIONS
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import IMPOSED_STRAINS, Action, no_action
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.support_axes import SupportAxes
from flexura._engine.links.table import SUPPORT_KEYS, support_links
from flexura._engine.time.parts import unequal_expansion
from flexura._engine.time.timeline import GradualSettlement, gradual_settlements, sudden_loading
from flexura._model.stages import Stage, hinges_at
from flexura._model.structure import Structure


def close_hinges(discretization: Discretization, stage: Stage, displacements: Array) -> tuple[Discretization, Points]:
    """The structure with the stage's hinges locked as they stand, and the kinks that stay in them."""
    hinges = dict.fromkeys(hinge for closure in stage.close for hinge in hinges_at(discretization.structure, closure))
    elements = np.zeros(len(hinges), dtype=int)
    shares = np.zeros(len(hinges))
    kinks = np.zeros(len(hinges))
    for index, (member, x) in enumerate(hinges):
        element, end = _element_end_at(discretization, member, x)
        dofs = discretization.dofs
        of_element = displacements[dofs.at_ends[element, end, RZ]]
        of_joint = displacements[dofs.of_joint(dofs.joints[element, end])[RZ]]
        elements[index] = element
        shares[index] = 1.0 if end == END else 0.0
        kinks[index] = of_joint - of_element if end == END else of_element - of_joint
        closed = replace(discretization.elements, dofs=dofs.with_hinge_closed(element, end))
        discretization = replace(discretization, elements=closed)
    return discretization, turning(elements, shares, kinks)


def _element_end_at(discretization: Discretization, member: str, x: float) -> tuple[int, int]:
    """The element and the end that hold a hinge. Within a member that is the end of the element before it."""
    elements, shares = discretization.locate(np.array([discretization.structure.numbers[member]]), np.array([x]))
    element = int(elements[0])
    if shares[0] == 1:
        return element, END
    if x <= 0:
        return element, START
    return element - 1, END


def change_supports(discretization: Discretization, stage: Stage) -> tuple[Discretization, Array]:
    """The structure on the stage's supports, and by dof whether its support or its spring is new."""
    structure = discretization.structure
    structure = replace(structure, supports={**structure.supports, **(stage.supports or {})})
    restrained, springs = support_arrays(structure, discretization.dofs.count)
    is_new = (restrained & ~discretization.restrained) | ((springs > 0) & (springs != discretization.springs))
    for node in stage.supports or {}:
        if structure.turned_axes.get(node) != discretization.structure.turned_axes.get(node):
            turned = discretization.dofs.of_node(node)[TRANSLATIONS]
            is_new[turned] = restrained[turned] | (springs[turned] > 0)
    is_new[_changed_links(discretization, structure)] = True
    is_new &= restrained | (springs > 0)
    is_used = _used_dofs(discretization)
    restrained |= ~is_used & (springs == 0)  # such as the rotation of a hinge that has been closed
    return replace(discretization, structure=structure, restrained=restrained, springs=springs), is_new & is_used


def _changed_links(discretization: Discretization, changed: Structure) -> list[int]:
    """The dofs whose supports get or lose a curve, or the power to pull."""
    links = {*support_links(discretization.structure)} ^ {*support_links(changed)}
    return [discretization.dofs.of_node(link.owner)[SUPPORT_KEYS.index(link.key)] for link in links]


def _used_dofs(discretization: Discretization) -> Array:
    is_used = np.zeros(discretization.dofs.count, dtype=bool)
    is_used[discretization.dofs.at_ends] = True
    return is_used


def in_other_axes(action: Action, old: SupportAxes, new: SupportAxes) -> Action:
    """The same action, once the supports have other angles."""
    nodal, settlements = new.to_own(old.to_global(np.array([action.nodal, action.settlements])))
    return replace(action, nodal=nodal, settlements=settlements)


class StagedLoads:
    """The loads and settlements that the stages so far have put on a structure."""

    def __init__(self, mesh: Mesh) -> None:
        """`mesh` has all the parts of its sections. Temperatures are given at their faces."""
        self.sudden = no_action(mesh)
        self.unequal_expansion: Array | None = None
        self._whole = mesh
        self.gradual: list[GradualSettlement] = []
        self._axes = mesh.discretization.axes
        self.factors: Mapping[str, float] = {}
        self._seating = np.zeros_like(self.sudden.settlements)  # where supports that came later found the structure

    def at(self, time: float) -> Action:
        if not (self.gradual or any_(self._seating)):
            return self.sudden
        grown = np.zeros_like(self._seating)
        for settlement in self.gradual:
            grown[settlement.dof] -= settlement.final * math.expm1(-settlement.rate * (time - settlement.start))
        return replace(self.sudden, settlements=self.sudden.settlements + self._seating + self._axes.to_own(grown))

    def turn_to(self, axes: SupportAxes) -> None:
        """Go over to the axes of other supports."""
        self.sudden = in_other_axes(self.sudden, self._axes, axes)
        self._seating = axes.to_own(self._axes.to_global(self._seating))
        self._axes = axes

    def seat_supports(self, is_new: Array, displacements: Array, time: float) -> None:
        """Let new supports take the structure where it stands, so that they start without force."""
        self._seating = self._seating + is_new * (displacements - self.at(time).settlements)

    def change_to(self, factors: Mapping[str, float], mesh: Mesh, time: float) -> None:
        """`factors` are the totals from this time on. Self-weight is that of the parts which `mesh` has."""
        cases = {*factors, *self.factors}
        added = {case: factors.get(case, 0.0) - self.factors.get(case, 0.0) for case in cases}
        self.gradual = self.gradual + gradual_settlements(mesh.discretization, added, time)
        loading = sudden_loading(mesh.discretization, factors)
        self.sudden = loading.on(mesh)
        if mesh.discretization.absent_parts is not None:
            self.sudden.along[IMPOSED_STRAINS] = loading.on(self._whole).imposed_strains
        self.unequal_expansion = unequal_expansion(loading, self._whole, self.sudden)
        self.factors = factors
