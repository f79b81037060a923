"""What a system may be, and how each sort reaches the library."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array = NDArray[np.float64]
FileName = Union[str, "os.PathLike[str]"]


@dataclass(frozen=True)
class Model:
    """The text of a model, as a .toml file would hold it."""

    text: str


@dataclass(frozen=True)
class Map:
    """x -> function(x), with jacobian(x), along the orbit from `start`."""

    function: Callable[[Array], ArrayLike]
    jacobian: Callable[[Array], ArrayLike]
    start: ArrayLike
    transient: int = 0


@dataclass(frozen=True)
class Flow:
    """x' = function(t, x), with jacobian(t, x), sampled every `h`. It must be smooth."""

    function: Callable[[float, Array], ArrayLike]
    jacobian: Callable[[float, Array], ArrayLike]
    start: ArrayLike
    h: float
    transient: int = 0
    step: float | None = None


# Any stands for SciPy's sparse matrices, so that SciPy need not be installed.
System = Union[FileName, Model, Map, Flow, ArrayLike, Sequence[Any]]


def _dense(value: Any) -> Any:
    if hasattr(value, "toarray"):
        return value.toarray()
    if isinstance(value, list | tuple) and any(hasattr(item, "toarray") for item in value):
        return [_dense(item) for item in value]
    return value


def _any_array(value: Any, name: str) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise InputError(f"{name} has masked entries")
    try:
        return np.asarray(_dense(value))
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from None


def real_array(value: Any, name: str) -> Array:
    """An aligned array of doubles is passed on as it is, in any order of memory."""
    array = _any_array(value, name)
    if array.dtype.kind == "O" and all(isinstance(x, int | float) for x in array.flat):
        array = array.astype(np.float64)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, and holds {array.dtype}")
    return np.require(array, np.float64, ["ALIGNED"])


def columns(value: Any, name: str) -> str | Array:
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    array = real_array(value, name)
    if array.ndim not in (1, 2) or array.size == 0:
        raise InputError(f"{name} must be a vector or a matrix of columns, not {array.shape}")
    return array.reshape(len(array), -1)


def _matrices(value: Any) -> dict[str, Any]:
    array = _any_array(value, "the system")
    exact = array.dtype.kind == "U" or any(
        isinstance(entry, Fraction | Decimal) for entry in array.flat[: 4096 * (array.dtype == "O")]
    )
    if exact and array.ndim == 2:
        # As formulas, the entries keep all their digits.
        rows = [[str(entry) for entry in row] for row in array]
        return {"name": "matrix", "model": f"matrix = {rows}"}
    if exact and array.ndim == 3:
        raise InputError(
            "only one matrix can be given in exact numbers; convert a sequence to floats, "
            "or write it to a text file, which keeps its digits"
        )
    array = real_array(array, "the system")
    shape = array.shape
    if array.ndim == 2:
        array = array[np.newaxis]
    elif array.ndim == 3 and shape[0] == shape[1] != shape[2]:
        array = np.moveaxis(array, 2, 0)
    if array.ndim != 3 or array.shape[1] != array.shape[2] or array.size == 0:
        raise InputError(f"the system has the shape {shape}, not (d, d), (N, d, d) or (d, d, N)")
    return {"name": "array", "array": array}


def _dynamics(system: Map | Flow) -> dict[str, Any]:
    start = real_array(system.start, "start").ravel()
    d = len(start)

    def checked(name: str, t: float, x: Array, shape: tuple[int, ...]) -> Array:
        function = getattr(system, name)
        result = real_array(function(t, x) if isinstance(system, Flow) else function(x), name)
        if result.shape != shape and not (d == 1 and result.size == 1):
            raise InputError(f"{name} returns the shape {result.shape}, not {shape}")
        return result.ravel(order="F")

    def evaluate(t: float, x: Array, with_jacobian: bool) -> Array:
        parts = [checked("function", t, x.copy(), (d,))]
        if with_jacobian:
            parts.append(checked("jacobian", t, x, (d, d)))
        return np.concatenate(parts)

    dynamics = {"evaluate": evaluate, "start": start.tolist(), "transient": system.transient}
    if isinstance(system, Flow):
        dynamics |= {"h": system.h, "step": system.step}
    return {"name": type(system).__name__.lower(), "dynamics": dynamics}


def source(system: System) -> dict[str, Any]:
    if isinstance(system, str | os.PathLike):
        return {"name": os.fspath(system)}
    if isinstance(system, Model):
        return {"name": "model", "model": system.text}
    if isinstance(system, Map | Flow):
        return _dynamics(system)
    return _matrices(system)
