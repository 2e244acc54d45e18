"""The extremes over many arrangements. Only those so far are kept, so memory does not grow with their number."""

from functools import cache

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.envelope.arrangements import Arrangements
from flexura._analyses.envelope.batches import Gauges, solved
from flexura._analyses.envelope.results import Band, Bounds, EnvelopeDiagram, EnvelopeResult, Governing
from flexura._analyses.validity import ValidityWarnings
from flexura._core.arrays import Array, frozen
from flexura._engine.discretization.naming import member_name
from flexura._engine.linear.interpolation import MAIN, Field
from flexura._engine.nonlinear.problem import SolverState
from flexura._model.supports import REACTIONS
from flexura._results.base import Named
from flexura._results.diagrams import DIAGRAM_STEPS
from flexura._results.links import WidestGaps

_GREATEST = 0
_LEAST = 1
_SIGNS = np.array([1.0, -1.0])  # which make the greatest and the least both a maximum
_EQUAL = 1e-10  # of their size: of values this close, the first governs
_SAMPLES = np.linspace(0.0, 1.0, 13)  # places in a cell, at which an extreme is estimated
_PLACE_COLUMNS = ("member", "x")


class _Leaders:
    """At several places: for the greatest and the least of each quantity, the first arrangement that gives it."""

    def __init__(self, places: int, quantities: int, columns: int) -> None:
        shape = (len(_SIGNS), places, quantities)
        self.value = np.full(shape, -np.inf)  # the least with its sign turned
        self.size = np.zeros(shape)  # the largest size met
        self.arrangement = np.zeros(shape, dtype=int)
        self.rows = np.zeros((*shape, columns))  # all that was read there under that arrangement

    def note(self, arrangements: Array, rows: Array) -> None:
        """`rows` broadcast to `(arrangements, 2, places, quantities, columns)`, and begin with the quantities."""
        rows = np.broadcast_to(rows, (len(arrangements), *self.rows.shape))
        values = rows.diagonal(axis1=-2, axis2=-1) * _SIGNS[:, None, None]
        self.size = np.maximum(self.size, np.abs(values).max(axis=0))
        best = np.maximum(self.value, values.max(axis=0))
        level = best - _EQUAL * self.size
        reaches = values >= level
        first = reaches.argmax(axis=0)
        is_beaten = self.value < level
        comes_earlier = arrangements[first] < self.arrangement
        leads = reaches.any(axis=0) & (is_beaten | comes_earlier)
        self.arrangement[leads] = arrangements[first[leads]]
        self.rows[leads] = rows[first[leads], *leads.nonzero()]
        self.value = best


def _effects(at_gauges: Array, reactions: Array, extremes: Array) -> Array:
    """`(variants, effects)`: all that may be an extreme, with the sign that makes it a greatest value."""
    blocks = [at_gauges, -at_gauges, extremes * _SIGNS[:, None], reactions, -reactions]
    return np.hstack([block.reshape(len(at_gauges), -1) for block in blocks])


class RunningExtremes:
    """The extremes at the probes, at the supports, along the members and in the whole structure."""

    def __init__(self, arrangements: Arrangements) -> None:
        self.validity_warnings = ValidityWarnings()
        self._arrangements = arrangements
        self._described = cache(arrangements.described)
        self._discretization = arrangements.mesh.discretization
        self._gauges = Gauges(arrangements.mesh, DIAGRAM_STEPS)
        self._gaps = WidestGaps()

        structure = self._discretization.structure
        self._at_probes = slice(len(structure.probes))
        self._along_members = slice(len(structure.probes), None)
        self._greatest = np.full((len(self._gauges.x[self._along_members]), len(MAIN)), -np.inf)
        self._least = -self._greatest
        self._probes = _Leaders(len(structure.probes), len(MAIN), len(MAIN))
        self._reactions = _Leaders(len(structure.supports), len(REACTIONS), len(REACTIONS))
        self._peaks = _Leaders(1, len(MAIN), len(MAIN) + len(_PLACE_COLUMNS))

    @property
    def gauge_count(self) -> int:
        return len(self._gauges.x)

    def quantities_of_effects(self) -> Array:
        """For each of the effects, a number that tells its quantity."""
        in_members = np.tile(np.arange(len(MAIN)), len(_SIGNS) * (self.gauge_count + 1))
        at_supports = np.tile(np.arange(len(REACTIONS)), len(_SIGNS) * len(self._discretization.structure.supports))
        return np.append(in_members, len(MAIN) + at_supports)

    def estimated_effects(self, sound: Array, state: SolverState) -> Array:
        """The effects of the sound variants of a batch, with the extremes only sampled. Nothing is noted."""
        assert state.solution is not None
        field = Field(state.solution)
        return _effects(*self._gauges.read(field, sound), _sampled_extremes(field)[sound])

    def note(self, chosen: Array, sound: Array, state: SolverState) -> Array:
        """Take in one batch from `solved`. Gives the effects of its sound variants."""
        assert state.solution is not None
        field = Field(state.solution)
        values, reactions = self._gauges.read(field, sound)
        at_extremes = _at_extremes(field)[sound]
        self._greatest = np.maximum(self._greatest, values[:, self._along_members].max(axis=0))
        self._least = np.minimum(self._least, values[:, self._along_members].min(axis=0))
        self._probes.note(chosen[sound], values[:, None, self._at_probes, None])
        self._reactions.note(chosen[sound], reactions[:, None, :, None])
        self._peaks.note(chosen[sound], at_extremes[:, :, None])
        self.validity_warnings.note(state, sound)
        self._gaps.note(state.links)
        return _effects(values, reactions, at_extremes.diagonal(axis1=-2, axis2=-1))

    def result(self, search: str, warnings: tuple[str, ...]) -> EnvelopeResult:
        structure = self._discretization.structure
        probes = {name: self._bounds(self._probes, place, MAIN) for place, name in enumerate(structure.probes)}
        reactions = {
            node: self._bounds(self._reactions, place, REACTIONS) for place, node in enumerate(structure.supports)
        }
        diagrams = {name: self._diagram(member) for member, name in enumerate(structure.members)}
        return EnvelopeResult(
            probes=Named(probes),
            reactions=Named(reactions),
            extremes=self._bounds(self._peaks, 0, MAIN),
            diagrams=Named(diagrams),
            arrangements=len(self._arrangements),
            search=search,
            lifted=self._gaps.of(supports=True),
            slack=self._gaps.of(supports=False),
            warnings=warnings,
        )

    def _bounds(self, leaders: _Leaders, place: int, quantities: tuple[str, ...]) -> Named[Bounds]:
        arrangement = leaders.arrangement[:, place].tolist()
        rows = leaders.rows[:, place].tolist()

        def governing(side: int, quantity: int) -> Governing:
            row = rows[side][quantity]
            described = self._described(arrangement[side][quantity])
            coincident = Named(zip(quantities, row, strict=False))
            if len(row) == len(quantities):
                return Governing(row[quantity], described, coincident)
            member, x = row[len(quantities) :]
            name = member_name(self._discretization, int(member))
            return Governing(row[quantity], described, coincident, member=name, x=x)

        return Named(
            (name, Bounds(max=governing(_GREATEST, quantity), min=governing(_LEAST, quantity)))
            for quantity, name in enumerate(quantities)
        )

    def _diagram(self, member: int) -> EnvelopeDiagram:
        first, last = np.searchsorted(self._gauges.member[self._along_members], [member, member + 1])
        own = slice(first, last)
        bands = {
            name: Band(max=frozen(self._greatest[own, quantity]), min=frozen(self._least[own, quantity]))
            for quantity, name in enumerate(MAIN)
        }
        return EnvelopeDiagram(x=frozen(self._gauges.x[self._along_members][own]), **bands)


def _at_extremes(field: Field) -> Array:
    """`(variants, 2, quantities, columns)`: all quantities, the member and x, where each is greatest and least."""
    _, cell, place = field.extremes(len(MAIN))
    quantities = field.in_cells(cell, place)[: len(MAIN)]
    return np.array([*quantities, field.member_of(cell), field.x_of(cell, place)]).transpose(3, 1, 2, 0)


def _sampled_extremes(field: Field) -> Array:
    """`(variants, 2, quantities)`: the greatest and the least of each quantity, among some places in each cell."""
    polynomials = field.polynomials[: len(MAIN)]
    samples = np.vander(_SAMPLES, polynomials.shape[-1], increasing=True) @ polynomials.transpose(0, 2, 1)
    counts = field.mesh.cell_counts
    first_cells = counts.cumsum() - counts
    greatest = np.maximum.reduceat(samples.max(axis=1), first_cells, axis=-1)
    least = np.minimum.reduceat(samples.min(axis=1), first_cells, axis=-1)
    return np.array([greatest, least]).transpose(2, 0, 1)


def extremes_from(scope: Scope, start: SolverState, arrangements: Arrangements) -> RunningExtremes:
    """Solve every arrangement from this start."""
    extremes = RunningExtremes(arrangements)
    for chosen, sound, state in solved(scope, start, arrangements):
        extremes.note(chosen, sound, state)
    return extremes
