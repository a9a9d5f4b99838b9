"""Compiles the loops of samplers and hidden Markov models. Importing this module imports numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function with numba at its first call, and cache the machine code on disk.

    numba notices a change only in a function's own file. After editing a function that other files
    call, delete the `.nbi` files.
    """
    # Without numba's runtime nothing can be allocated, and no call counts references to its arrays.
    options = {"nogil": True, "error_model": "numpy", "forceinline": True, "_nrt": False}
    try:
        return cast("Function", numba.njit(cache=True, **options)(function))
    except RuntimeError:  # numba found no writable folder for its cache.
        return cast("Function", numba.njit(**options)(function))
