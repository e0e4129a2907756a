"""How the kernel's functions are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from numba.extending import register_jitable

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Sums may be reordered and fused, but NaN and infinity keep their meaning.
FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function callable from compiled code; from Python it stays plain Python.

    Kernel functions never allocate. That lets reference counting be switched off, which would otherwise
    cost more than the arithmetic on matrices this small.
    """
    return register_jitable(_nrt=False, fastmath=FAST_MATH, error_model="numpy")(function)


def inlined(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A `kernel` that is copied into its callers.

    That spares passing it dozens of arrays, and its loops unroll where a size is a constant. Large functions
    with several callers are not, because each copy takes long to compile. Nor are their callers, since Numba
    also copies in whatever an inlined function calls.
    """
    return register_jitable(_nrt=False, fastmath=FAST_MATH, error_model="numpy", forceinline=True)(function)
