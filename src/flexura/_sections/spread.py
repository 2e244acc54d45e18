"""The sections of many stations, as a view of the few in a catalogue."""

from typing import Any

import numpy as np

from flexura._core.arrays import Array
from flexura._core.lazy import cached_property
from flexura._sections.layers import Layers
from flexura._sections.parts import Parts
from flexura._sections.rows import NamedRows
from flexura._sections.table import Overall, SectionTable

_MANY_STATIONS = 1000  # from so many, copying the rows that are read is quicker than copying all in one call


def spread(catalogue: SectionTable, index: Array) -> SectionTable:
    """As `catalogue.take(index)`. The `index` must not change afterwards.

    Nothing is copied until it is read, and what follows from the sections is worked out once, for the catalogue.
    """
    table = object.__new__(_Spread)
    table._catalogue = catalogue
    table._index = index
    return table


class _SpreadRows(NamedRows):
    """Named rows, each of which is copied from those of the catalogue when it is first read."""

    _catalogue: NamedRows | None = None  # None where it was made with `values` of its own
    _index: Array

    @cached_property
    def values(self) -> Array:
        assert self._catalogue is not None
        return self._catalogue.values.take(self._index, axis=-1)

    def row(self, index: int) -> Array:
        return super().row(index) if self._catalogue is None else self._catalogue.row(index).take(self._index, axis=-1)

    def __len__(self) -> int:
        return super().__len__() if self._catalogue is None else len(self._catalogue)


class _SpreadOverall(_SpreadRows, Overall): ...


class _SpreadParts(_SpreadRows, Parts): ...


class _SpreadLayers(_SpreadRows, Layers): ...


_SPREAD_KINDS: dict[type, type[_SpreadRows]] = {Overall: _SpreadOverall, Parts: _SpreadParts, Layers: _SpreadLayers}


def _spread_rows(catalogue: NamedRows, index: Array) -> NamedRows:
    if len(index) < _MANY_STATIONS or type(catalogue) not in _SPREAD_KINDS:
        return catalogue.take(index)
    rows = object.__new__(_SPREAD_KINDS[type(catalogue)])
    rows._catalogue = catalogue
    rows._index = index
    return rows


class _FromTheCatalogue:
    """An attribute of a `_Spread` table, which is copied from its catalogue when it is first read."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, table: "_Spread | None", owner: type) -> Any:
        if table is None:
            return self
        if table._catalogue is None:  # `replace` made it, with fields of its own
            return getattr(super(_Spread, table), self.name)
        whole = getattr(table._catalogue, self.name)
        taken = whole.take(table._index, -1) if isinstance(whole, np.ndarray) else _spread_rows(whole, table._index)
        table.__dict__[self.name] = taken
        return taken


class _Spread(SectionTable):
    """What `spread` gives."""

    _catalogue: SectionTable | None = None
    _index: Array

    def __len__(self) -> int:
        return super().__len__() if self._catalogue is None else len(self._index)

    @property
    def origin(self) -> tuple[SectionTable, Array]:
        if self._catalogue is None or len(self._catalogue) > len(self._index):
            return super().origin
        return self._catalogue, self._index

    def take(self, index: Array) -> SectionTable:
        return super().take(index) if self._catalogue is None else spread(self._catalogue, self._index[index])


for _name in (
    *("overall", "parts", "part_strips", "layers", "curves"),
    *("is_reinforced", "has_tendons"),
    *("has_concrete", "is_steel", "is_mixed", "depth", "concrete_faces", "area", "inertia", "concrete_moduli"),
    *("gross", "steel_parts", "steel", "transformed", "with_tendons", "prestress"),
    *("flexibility", "flexibility_without_bars", "shear_flexibility"),
):
    setattr(_Spread, _name, _FromTheCatalogue(_name))
