"""Compiles a function at its first use, and keeps the machine code for later runs.

numba notices a change only in a function's own file. After editing one that others call, delete
the `.nbi` files.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    # Without numba's runtime nothing can be allocated, and no call counts references to its arrays.
    options = {"nogil": True, "error_model": "numpy", "forceinline": True, "_nrt": False}
    try:
        return cast("Function", numba.njit(cache=True, **options)(function))
    except RuntimeError:  # There is no folder that it may write to.
        return cast("Function", numba.njit(**options)(function))
