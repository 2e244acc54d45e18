"""Hands a kernel to Numba, and keeps its code on disk. Importing this module loads Numba."""

import gc
import sys
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Lock
from types import CodeType, ModuleType
from typing import Any, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import overload, register_jitable

from flexura._core.loops import each, each_number, each_outer

Function = Callable[..., Any]

# Kernels allocate nothing, so they need no reference counts.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_PART_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_KERNEL_OPTIONS: dict[str, Any] = {**_OPTIONS, "nogil": True, "no_cfunc_wrapper": True}

_LOOPS = (each, each_number, each_outer)  # written into the caller, or LLVM does not vectorise them

_known: set[Function] = set()  # the functions that Numba has been told of
_lock = Lock()


def compiled(function: Function, parts: Mapping[Function, bool], forms: Mapping[Function, Function]) -> Function:
    """The kernel as machine code, which is made or read from disk at its first call.

    It may call the `parts`, and the functions that have `forms` for compiled code.
    """
    with _lock:
        _introduce(parts, forms)
        # Numba's cache watches only the kernel's own file, so the name that it is stored under covers the others.
        function.__qualname__ = f"{function.__name__}_{_checksum(function, forms):x}"
    try:
        cached = numba.njit(cache=True, **_KERNEL_OPTIONS)(function)
    except RuntimeError:  # there is nowhere to keep a cache
        return cast(Function, numba.njit(**_KERNEL_OPTIONS)(function))
    return _surviving_the_cache(cached, lambda: numba.njit(**_KERNEL_OPTIONS)(function))


def _introduce(parts: Mapping[Function, bool], forms: Mapping[Function, Function]) -> None:
    for part in parts.keys() - _known:
        register_jitable(forceinline=parts[part], **_PART_OPTIONS)(part)
    for function in forms.keys() - _known:
        options: Any = {**_PART_OPTIONS, "forceinline": True}
        if function in _LOOPS:
            overload(function, jit_options=options, strict=False, inline="always")(_for_any_count(forms[function]))
        else:
            overload(function, jit_options=options, strict=False)(_for_any_types(forms[function]))
    _known.update(parts, forms)


def _for_any_count(form: Function) -> Function:
    return lambda count: form


def _for_any_types(form: Function) -> Function:
    return lambda *_: form


def _checksum(kernel: Function, forms: Mapping[Function, Function]) -> int:
    """Of all that goes into a kernel: the files of its functions and classes, and the constants that they read."""
    checksum = zlib.crc32(repr(numba.config.BOUNDSCHECK).encode())  # type: ignore[attr-defined]
    checksum = zlib.crc32(_source_checksum(__name__), checksum)
    seen: set[int] = set()
    waiting: list[Any] = [kernel]
    while waiting:
        thing = waiting.pop()
        if isinstance(thing, np.ndarray):
            checksum = zlib.crc32(thing.tobytes(), checksum)
        elif isinstance(thing, int | float | tuple | slice):
            checksum = zlib.crc32(repr(thing).encode(), checksum)
        elif id(thing) not in seen and (thing is kernel or _is_ours(thing)):
            seen.add(id(thing))
            checksum = zlib.crc32(_source_checksum(thing.__module__), checksum)
            waiting += _used_by(forms.get(thing, thing))
    return checksum


def _is_ours(thing: Any) -> bool:
    return callable(thing) and str(getattr(thing, "__module__", "")).startswith("flexura.")


@cache
def _source_checksum(module: str) -> bytes:
    file = getattr(sys.modules[module], "__file__", None)
    return b"" if file is None else zlib.crc32(Path(file).read_bytes()).to_bytes(4)


def _used_by(thing: Any) -> Iterator[Any]:
    """What a function or a class names: the types of its arguments or fields, and what its code looks up."""
    yield from getattr(thing, "__annotations__", {}).values()
    if not hasattr(thing, "__code__"):
        return
    names = list(_names_in(thing.__code__))
    for name in names:
        value = thing.__globals__.get(name)
        if isinstance(value, ModuleType) and value.__name__.startswith("flexura."):
            yield from (vars(value).get(attribute) for attribute in names)
        else:
            yield value


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _surviving_the_cache(cached: Any, without_cache: Callable[[], Any]) -> Function:
    """Numba reads and writes its cache in a first call, and raises if a file is damaged or the disk is full."""
    kernel = cached

    def call(*arguments: Any) -> Any:
        nonlocal kernel
        try:
            return kernel(*arguments)
        except numba.core.errors.NumbaError:  # it does not compile
            raise
        except Exception:  # a damaged file fails in any way that unpickling can; a fault of the kernel comes again
            with suppress(Exception):
                cached.recompile()  # empties the cache, for the next process to fill
            kernel = without_cache()
            return kernel(*arguments)

    return call


class _Notice(event.Listener):
    """Says on a terminal, once, why the run pauses."""

    given = False

    def on_start(self, event: Any) -> None:
        if self.given or not _is_ours(event.data["dispatcher"].py_func):
            return
        self.given = True
        if sys.stderr is not None and sys.stderr.isatty():
            print("Compiling the parts of the solver that this job needs. This is done once.", file=sys.stderr)

    def on_end(self, event: Any) -> None:
        """There is nothing to say."""


class _CollectorPause(event.Listener):
    """Holds the garbage collector back while a kernel is compiled. Its passes would take an eighth of the time."""

    paused_for: object = None

    def on_start(self, event: Any) -> None:
        dispatcher = event.data["dispatcher"]
        if gc.isenabled() and _is_ours(dispatcher.py_func):
            self.paused_for = dispatcher
            gc.disable()

    def on_end(self, event: Any) -> None:
        """Numba calls this after an error too."""
        if event.data["dispatcher"] is self.paused_for:
            self.paused_for = None
            gc.enable()


event.register("numba:compile", _Notice())  # type: ignore[no-untyped-call]
event.register("numba:compile", _CollectorPause())  # type: ignore[no-untyped-call]
