"""The one way that kernels are compiled: cached on disk, without the GIL, with IEEE division."""

import inspect
import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets sums vectorise and multiplications fuse, while NaN and infinity keep their meaning.
VECTOR_MATH = {"reassoc", "contract", "nsz"}


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Function | None = None, /, **options: Any) -> Function | Callable[[Function], Function]:
    """Compile a function with Numba. It may call the kernels of other files."""
    options = {"nogil": True, "error_model": "numpy"} | options

    def compile_lazily(function: Function) -> Function:
        # Numba sees a change in a kernel's own file alone. It names its cache after the kernel, so we put a
        # checksum of the other files into that name.
        if sources := _sources_of_callees(function.__module__):
            function.__qualname__ += f"_{zlib.crc32(sources):08x}"
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:
            # No cache folder is writable. Compiling at each start is slow but correct.
            return cast(Function, numba.njit(**options)(function))

    return compile_lazily(function) if function else compile_lazily


@cache
def _sources_of_callees(module: str) -> bytes:
    """The source of each module from which this one imports kernels, and of those that they import from."""
    callees = {each.__module__ for each in vars(sys.modules[module]).values() if _is_compiled(each)}
    return b"".join(
        Path(inspect.getfile(sys.modules[name])).read_bytes() + _sources_of_callees(name)
        for name in sorted(callees - {module})
    )


def _is_compiled(value: object) -> bool:
    """Whether it is a kernel, or one of Numba's intrinsics."""
    return type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__")


# For a step within a hot loop. Without Numba's runtime it cannot allocate, and an array costs it no
# reference count.
inline_kernel = kernel(_nrt=False, forceinline=True)
