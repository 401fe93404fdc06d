"""The two decorators that compile kernels.

Kernels allocate nothing: Python hands them every buffer. That lets numba's reference counting be
switched off, which would otherwise cost more than a whole trial.
"""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numba
from numba.core import caching

from sadispatch_gui.solvers.kernels.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SCALARS = {float: numba.float64, int: numba.int64, bool: numba.boolean}


class _Locator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Finds a kernel by its sources' content, wherever the program is installed or launched."""

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls(py_func, py_file)


class _Store(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Store

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Without numba's import of its whole compiler and of scipy, which takes half a second."""
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # a damaged cache is compiled anew
            self.flush()
            return None


def kernel(function: Function) -> Function:
    """A function that Python calls. It is compiled or loaded on import, and releases the GIL."""
    hints = get_type_hints(function, include_extras=True)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = _Cache(function)
    compiled.compile(signature)
    compiled.disable_compile()
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A function that only kernels call. Calling it from Python would crash."""
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if get_origin(hint) is Annotated:
        _, dtype, dimensions = get_args(hint)
        return numba.types.Array(numba.from_dtype(dtype), dimensions, "C")
    members = get_type_hints(hint, include_extras=True).values()
    return numba.types.BaseTuple.from_types([_numba_type(member) for member in members], hint)
