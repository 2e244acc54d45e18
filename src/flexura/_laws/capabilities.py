"""What only some laws can do. A law derives from these classes, and a caller asks with `isinstance`."""

from abc import ABC, abstractmethod

from flexura._core.arrays import Array
from flexura._laws.base import Law
from flexura._laws.history import History
from flexura._laws.stations import Stations


class CarriesStrains(Law, ABC):
    """A law that goes from strains to forces, by integrating stresses over the section.

    Its section strains are unknowns of Newton's method beside the forces. Its history holds strains, which mean
    nothing in another section.
    """

    @abstractmethod
    def balanced(self, stations: Stations, variants: Array, hopeful: Array) -> tuple[Array, Array] | None:
        """The section strains that balance the forces, iterated from the trial's; and the variants where they do.

        `variants` gives the variant of each station, and `hopeful` marks those that are worth trying.
        None if balancing the sections one by one would not help the iteration.
        """

    @abstractmethod
    def afresh(self, stations: Stations) -> tuple[Array, Array]:
        """The section strains that balance the forces, iterated from the elastic ones; and the stations that do."""

    @abstractmethod
    def recorded_strains(self, history: History) -> Array | None:
        """The strains `(2, n)` at which the plastic strains of steel sections were put on record; None if none were."""

    @abstractmethod
    def kinks(self, stations: Stations) -> Array:
        """Functions `(k, n)` that are zero where the law kinks.

        Unlike `edges`, the mesh is cut there only once the iteration has nearly converged.
        """

    @abstractmethod
    def utilisation(self, stations: Stations) -> Array:
        """The forces of each station over those that it can carry. No equilibrium lies beyond 1."""


class MergesHistories(Law, ABC):
    """A law whose history is only the peak of some measure of load, in sagging and in hogging.

    The order of the loads does not matter to it, so an envelope can merge the histories of all its arrangements.
    """

    @abstractmethod
    def peaks(self, history: History) -> Array | None:
        """The peaks `(2, n)` on record. None before any load."""

    @abstractmethod
    def with_peaks(self, history: History, peaks: Array) -> History:
        """The history with other peaks."""

    @abstractmethod
    def thresholds(self, history: History) -> Array:
        """Functions `(k, n)` that are zero where the peaks alone make the law jump or kink."""
