"""Loads as numbers: what they do to each element when its start carries no force."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from flexura._core.arrays import Array, any_, matvec
from flexura._core.jit import ArrayKernel
from flexura._core.loops import add_at, count_up_to, each_number
from flexura._core.records import record
from flexura._core.units import GRAVITY
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.dofs import RZ, UX, UY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import AXIAL, MOMENT, SHEAR
from flexura._model.checks import extent, loaded_members
from flexura._model.loads import (
    Couple,
    LineLoad,
    Load,
    NodeLoad,
    PointLoad,
    SelfWeight,
    TemperatureLoad,
    end_temperatures,
)
from flexura._model.structure import Line
from flexura._sections.by_part import expansion_matrix, part_stiffnesses
from flexura._sections.table import SectionTable

# The rows of `Action.along`.
LOAD_FORCES = slice(0, 3)
IMPOSED_STRAINS = slice(3, 5)
IMPOSED_STRAIN = 3
IMPOSED_CURVATURE = 4
_N_AND_V = slice(AXIAL, SHEAR + 1, 2)

T = TypeVar("T")  # a float in one row, or an array for a column of all rows


@record
class Action:
    """Loads on one mesh of `n` stations. Actions on the same mesh add up."""

    along: Array  # (5, n): N, M, V, and the imposed strain and curvature
    ends: Array  # (3, elements): N, M, V at the end of each element
    nodal: Array  # by dof, in the axes of its support
    settlements: Array  # by dof: the movement of its support

    @property
    def forces(self) -> Array:
        """`(N, M, V)` at the stations, `(3, n)`, of elements whose starts carry no force."""
        return self.along[LOAD_FORCES]

    @property
    def imposed_strains(self) -> Array:
        """The strain and the curvature `(2, n)` that come with no force, as from a temperature."""
        return self.along[IMPOSED_STRAINS]

    def carried(self, onto: Callable[[Array], Array]) -> "Action":
        """The same on a finer mesh; `onto` is from `Mesh.onto`."""
        return Action(onto(self.along), self.ends, self.nodal, self.settlements)

    def plus(self, other: "Action", factor: complex = 1.0) -> "Action":
        return Action(
            self.along + factor * other.along,
            self.ends + factor * other.ends,
            self.nodal + factor * other.nodal,
            self.settlements + factor * other.settlements,
        )

    def repeated(self, count: int) -> "Action":
        """The same in each variant of a batch."""
        return Action(*[np.tile(values, count) for values in (self.along, self.ends, self.nodal, self.settlements)])

    def towards(self, other: "Action", share: float) -> "Action":
        """The action that lies this share of the way to another."""
        if share == 1:
            return other
        return self.plus(other.plus(self, -1.0), share)


def no_action(mesh: Mesh) -> Action:
    discretization = mesh.discretization
    return Action(
        along=np.zeros((IMPOSED_STRAINS.stop, POINTS * len(mesh))),
        ends=np.zeros((3, len(discretization))),
        nodal=np.zeros(len(discretization.restrained)),
        settlements=np.zeros(len(discretization.restrained)),
    )


def joint_loads(discretization: Discretization, action: Action) -> Array:
    """The load on each dof, if every element hands its own loads to the joint at its end."""
    no_forces = np.zeros((len(discretization), 3))
    loads: Array = action.nodal + discretization.joint_forces(no_forces, action.ends.T)
    return loads


class Intensities(NamedTuple, Generic[T]):
    """What is spread along a member, at one place. `across` is toward the member's bottom."""

    along: T  # N/m
    across: T
    gravity_along: T  # m/s2, which acts on the section's mass
    gravity_across: T
    temperature_top: T  # K
    temperature_bottom: T


class SpreadRow(NamedTuple, Generic[T]):
    """A load from `start` to `end` of a member, with its `Intensities` at both. They vary linearly between."""

    member: T
    start: T
    end: T
    along_start: T
    across_start: T
    gravity_along_start: T
    gravity_across_start: T
    temperature_top_start: T
    temperature_bottom_start: T
    along_end: T
    across_end: T
    gravity_along_end: T
    gravity_across_end: T
    temperature_top_end: T
    temperature_bottom_end: T


class PointRow(NamedTuple, Generic[T]):
    """A force and a counter-clockwise couple at `x` of a member."""

    member: T
    x: T
    along: T
    across: T
    couple: T


_NOTHING = Intensities(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
_START, _END, _AT_START, _AT_END = map(SpreadRow._fields.index, ("start", "end", "along_start", "along_end"))
_FORCES = slice(0, 2)  # of the `Intensities`
_GRAVITY = slice(2, 4)
_TEMPERATURES = slice(4, 6)


class Loading:
    """Loads gathered in rows, before there is a mesh for them. Those on nodes are in global axes."""

    def __init__(self, discretization: Discretization) -> None:
        self.discretization = discretization
        self.spread: list[SpreadRow[float]] = []
        self.points: list[PointRow[float]] = []
        self.nodal = np.zeros(len(discretization.restrained))
        self.settlements = np.zeros(len(discretization.restrained))

    def add(self, load: Load, factor: float = 1.0, variant: int = 0) -> None:
        if isinstance(load, NodeLoad):
            dofs = self.discretization.dofs.of_node(load.node, variant)
            self.nodal[dofs[UX]] += factor * load.Fx
            self.nodal[dofs[UY]] += factor * load.Fy
            self.nodal[dofs[RZ]] += factor * load.Mz
            self.settlements[dofs[UY]] -= factor * load.settlement
            self.settlements[dofs[UX]] += factor * load.ux
            self.settlements[dofs[RZ]] += factor * load.rotation
            return
        assert isinstance(load, LineLoad | PointLoad | Couple | SelfWeight | TemperatureLoad)
        structure = self.discretization.structure
        for name in loaded_members(structure, load):
            line = structure.members[name]
            member = structure.numbers[name] + variant * len(structure.members)
            if isinstance(load, Couple):
                self.points.append(PointRow(member, load.x, 0.0, 0.0, factor * load.M))
            elif isinstance(load, PointLoad):
                along, across = components(line, load.direction, factor * load.P)
                self.points.append(PointRow(member, load.x, along, across, 0.0))
            else:
                self.spread.append(_spread_row(member, line, load, factor))

    def add_cases(self, loads: Sequence[Load], factors: Mapping[str, float] | None) -> None:
        """Add the load cases times their factors; with no factors, every load once."""
        for load in loads:
            factor = 1.0 if factors is None else factors.get(load.case, 0.0)
            if factor:
                self.add(load, factor)

    def spread_columns(self) -> SpreadRow[Array]:
        return SpreadRow(*np.array(self.spread).reshape(-1, len(SpreadRow._fields)).T)

    def point_columns(self) -> PointRow[Array]:
        return PointRow(*np.array(self.points).reshape(-1, len(PointRow._fields)).T)

    def edges(self) -> tuple[Array, Array]:
        """The element and the share of every place where a load starts, ends or acts."""
        members = [row.member for row in self.spread] + [row.member for row in self.points]
        x = [row.start for row in self.spread] + [row.x for row in self.points]
        members += members[: len(self.spread)]
        x += [row.end for row in self.spread]
        return self.discretization.locate(np.array(members, int), np.array(x, float))

    def intensities(self, mesh: Mesh) -> Intensities[Array]:
        """The sum of the spread loads at the stations of a mesh that has this loading's edges."""
        return Intensities(*self._intensities(mesh))

    def _intensities(self, mesh: Mesh) -> Array:
        summed = np.zeros((len(Intensities._fields), len(mesh.x)))
        if not self.spread:
            return summed
        table = _as_table(self.spread)
        edges = self.discretization.locate(table[:, 0].repeat(2), table[:, _START : _END + 1].ravel())
        first = (mesh.station_at(*edges) + 1) // POINTS * POINTS  # each load covers whole cells
        _spread(table, first, (first[1::2] - first[::2]).cumsum(), mesh.x, summed)
        return summed

    def _point_loads(self, mesh: Mesh) -> tuple[Array | None, Array | None]:
        """By station, the jumps of `N` and `V`, `(2, n)`, and those of `M`."""
        if not self.points:
            return None, None
        table = _as_table(self.points)
        station = mesh.station_at(*self.discretization.locate(table[:, 0], table[:, 1]))
        jumps = np.zeros((3, len(mesh.x)))
        np.subtract.at(jumps.T, station, table[:, 2:])
        return jumps[:-1], jumps[-1]

    def on(self, mesh: Mesh, stiffnesses: Callable[[SectionTable], Array] | None = None) -> Action:
        """The action on a mesh that has this loading's edges: `dN/dx = -p`, `dV/dx = -q` and `dM/dx = V`.

        `stiffnesses` gives those of the parts of a section, in case they expand unequally. By default they are gross.
        """
        axes = mesh.discretization.axes
        along = np.zeros((IMPOSED_STRAINS.stop, len(mesh.x)))
        ends = np.zeros((3, len(mesh.discretization)))
        if self.spread or self.points:
            spread = self._intensities(mesh)
            p_and_q = spread[_FORCES]
            if self.spread and any_(spread[_GRAVITY]):
                p_and_q += spread[_GRAVITY] * mesh.sections.mass
            force_jumps, moment_jumps = self._point_loads(mesh)
            along[_N_AND_V], ends[_N_AND_V] = mesh.integral(-p_and_q, force_jumps)
            along[MOMENT], ends[MOMENT] = mesh.integral(along[SHEAR], moment_jumps)
            if self.spread and any_(spread[_TEMPERATURES]):
                top, bottom = spread[_TEMPERATURES]
                strains = _thermal_strains(mesh.sections, top, bottom, stiffnesses)
                along = np.concatenate([along[LOAD_FORCES], strains])
        return Action(along, ends, axes.to_own(self.nodal), axes.to_own(self.settlements))


def _as_table(rows: Sequence[tuple[float, ...]]) -> Array:
    """`np.array(rows)`, which is slow with named tuples. There must be at least one."""
    return np.fromiter(chain.from_iterable(rows), float).reshape(len(rows), -1)


@ArrayKernel
def _spread(table: Array, edges: Array, covered: Array, x: Array, summed: Array) -> None:
    """Adds up the intensities of the loads, whose `SpreadRow`s are the `table`.

    `edges` has the first station of each load in turn, and one past its last. `covered` counts the stations of each
    load and all before it, so that the loop can go through every pair of a load and a station under it.
    """
    for pair in each_number(covered[-1]):
        load = count_up_to(covered, pair)
        station = edges[2 * load + 1] - (covered[load] - pair)
        share = (x[station] - table[load, _START]) / (table[load, _END] - table[load, _START])
        for kind in range(len(summed)):
            at_start = table[load, _AT_START + kind]
            at_end = table[load, _AT_END + kind]
            add_at(summed[kind], station, at_start + share * (at_end - at_start))


def _thermal_strains(
    sections: SectionTable, top: Array, bottom: Array, stiffnesses: Callable[[SectionTable], Array] | None
) -> Array:
    """The strain and the curvature of free sections whose faces have these temperatures."""
    gradient = (bottom - top) / sections.depth
    temperatures = np.array([top - gradient * sections.top, gradient])
    if len(sections.parts) == 1:
        return np.asarray(temperatures * sections.parts.expansion[0])
    of_parts = stiffnesses(sections) if stiffnesses else part_stiffnesses(sections, with_bars=False)
    return matvec(expansion_matrix(sections, of_parts), temperatures)


def _spread_row(
    member: int, line: Line, load: LineLoad | SelfWeight | TemperatureLoad, factor: float
) -> SpreadRow[float]:
    if isinstance(load, SelfWeight):
        along, across = components(line, "gravity", factor * GRAVITY * load.self_weight)
        weight = _NOTHING._replace(gravity_along=along, gravity_across=across)
        return SpreadRow(member, 0.0, line.length, *weight, *weight)
    start, end = extent(line, load)
    if isinstance(load, TemperatureLoad):
        first, last = (
            _NOTHING._replace(temperature_top=factor * faces.top, temperature_bottom=factor * faces.bottom)
            for faces in end_temperatures(load)
        )
        return SpreadRow(member, start, end, *first, *last)
    start_q, end_q = load.q
    at_start = Intensities(*components(line, load.direction, factor * start_q), 0.0, 0.0, 0.0, 0.0)
    at_end = Intensities(*components(line, load.direction, factor * end_q), 0.0, 0.0, 0.0, 0.0)
    return SpreadRow(member, start, end, *at_start, *at_end)


def components(line: Line, direction: str, size: float) -> tuple[float, float]:
    """A load's parts along the member and toward its bottom."""
    cos, sin = line.direction
    if direction == "normal":
        return 0.0, size
    if direction == "axial":
        return size, 0.0
    if direction == "x":
        return size * cos, size * sin
    if direction == "projected":
        size = size * abs(cos)
    return -size * sin, size * cos


def loading_of(discretization: Discretization, factors: Mapping[str, float] | None) -> Loading:
    """The structure's own loads, with these factors on its cases."""
    loading = Loading(discretization)
    loading.add_cases(discretization.structure.loads, factors)
    return loading
