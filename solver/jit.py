"""The one way that kernels are compiled: cached on disk, without the GIL, with IEEE division."""

from collections.abc import Callable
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
    """Compile a function with Numba.

    Numba's cache goes stale when a callee in another file changes, so kernels that call each other
    share a file.
    """
    options = {"nogil": True, "error_model": "numpy"} | options

    def compile_lazily(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:
            # No cache folder is writable. Compiling at each start is slow but correct.
            return cast(Function, numba.njit(**options)(function))

    return compile_lazily(function) if function else compile_lazily
