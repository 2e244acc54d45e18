"""The solver's loops, written once in Python and compiled by Numba when that pays.

Loading Numba takes longer than a small model takes without it, and compiling takes longer still. So a process that
will end soon may say that it would rather do some work uncompiled. Either way the same formulas run.

A `Kernel` is an ordinary loop. An `ArrayKernel` loops by the functions of `loops.py`, so that uncompiled it works on
whole arrays, at the speed of NumPy. With `FLEXURA_KERNELS=numpy` in the environment, those are never compiled.
"""

import os
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

# Work is counted in uncompiled integrals over a section, each of about 40 µs.
_WORTH_LOADING = 25_000  # a second: about what Numba and the kernels of a job take to load
_WORK_OF_A_CALL = 2  # of an `ArrayKernel`, for NumPy's cost of each operation
_VALUES_PER_WORK = 4000  # in its largest array

# Once glibc has freed a block this large, it keeps the memory of one iteration for the next.
_BYTES_TO_KEEP = 4_000_000

parts: dict[Callable[..., Any], bool] = {}  # what kernels may call, and whether it is copied into its callers
compiled_forms: dict[Callable[..., Any], Callable[..., Any]] = {}
_patience = 0


def expect_a_short_run() -> None:
    """Leave Numba unloaded until there has been enough work to repay it."""
    global _patience
    _patience = _WORTH_LOADING


def part(function: F) -> F:
    """Marks a function that kernels call."""
    parts[function] = True
    return function


def rare_part(function: F) -> F:
    """Marks one that is long, or that few models need. Copying it into its callers would slow the compiler down."""
    parts[function] = False
    return function


def compiled_form_of(function: Callable[..., Any]) -> Callable[[F], F]:
    """Marks what compiled code does in place of `function`."""

    def mark(form: F) -> F:
        compiled_forms[function] = form
        return form

    return mark


def _has_patience_for(work: float) -> bool:
    global _patience
    _patience -= int(work) + 1
    return _patience > 0


def _compile(function: Callable[P, R]) -> Callable[P, R]:
    import numpy as np

    from flexura._core.compiler import compiled

    np.empty(_BYTES_TO_KEEP, dtype=np.uint8)
    return compiled(function, parts, compiled_forms)


class Kernel(Generic[P, R]):
    """A function that fills arrays which it is given. These must be contiguous, or it is compiled once more."""

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        self._compiled: Callable[P, R] | None = None

    def sized(self, integrals: float) -> Callable[P, R]:
        """The function to call for about this much work."""
        if self._compiled is None:
            if _has_patience_for(integrals):
                return _without_warnings(self._function)
            self._compiled = _compile(self._function)
        return self._compiled


class ArrayKernel(Generic[P, R]):
    """A kernel that loops by the functions of `loops.py`. It is called as the function is, without keywords."""

    def __init__(self, function: Callable[P, R], weight: int = 1) -> None:
        """Uncompiled, it takes as long as `weight` ordinary ones."""
        self.uncompiled = function
        self._weight = weight
        self._compiled: Callable[P, R] | None = None
        self._stays_uncompiled = os.environ.get("FLEXURA_KERNELS") == "numpy"
        self.__doc__ = function.__doc__

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        if self._compiled is None:
            if self._stays_uncompiled or _has_patience_for(self._weight * _work_of(arguments)):
                return _without_warnings(self.uncompiled)(*arguments, **keywords)
            self._compiled = _compile(self.uncompiled)
        return self._compiled(*arguments, **keywords)


def _without_warnings(function: Callable[P, R]) -> Callable[P, R]:
    """Compiled code does not warn of a NaN either, and `where` works out both of its values."""
    import numpy as np

    return np.errstate(all="ignore")(function)


def _work_of(arguments: tuple[Any, ...]) -> float:
    largest: int = max(getattr(argument, "size", 0) for argument in arguments)
    return _WORK_OF_A_CALL + largest / _VALUES_PER_WORK
