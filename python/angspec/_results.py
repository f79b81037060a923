"""Results, with the members that docs/commands.md describes as keys of the JSON."""

import csv
import html
import json
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._inputs import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A float if it was computed in double, and otherwise a Decimal with all its digits.
Number = float | Decimal


def _number(value: float | str) -> Number:
    return Decimal(value) if isinstance(value, str) else float(value)


def _numbers(values: list[Any]) -> NDArray[Any]:
    array = np.array(values)
    if array.dtype.kind == "U":
        array = np.vectorize(Decimal, otypes=[object])(array)
    return array


@dataclass(frozen=True)
class Witness:
    """A subspace that attains an end: orthonormal columns, at a time."""

    time: int
    basis: NDArray[Any]


@dataclass(frozen=True)
class Component:
    """The range of the mean angle over the subspaces of one type."""

    type: tuple[int, ...]
    lower: Number
    upper: Number
    status: str
    gap: float | None
    error: float | None
    standard_error: float | None
    lower_witness: Witness | None
    upper_witness: Witness | None


@dataclass(frozen=True)
class Bundle:
    """One interval of the dichotomy spectrum, in growth factors per step."""

    dimension: int
    lower: Number
    upper: Number
    least_angle: float | None


def _component(part: dict[str, Any]) -> Component:
    lower, upper = (
        Witness(part[key]["time"], _numbers(part[key]["basis"])) if key in part else None
        for key in ("lower_witness", "upper_witness")
    )
    return Component(
        tuple(part["type"]),
        _number(part["lower"]),
        _number(part["upper"]),
        part["status"],
        part.get("gap"),
        part.get("error"),
        part.get("standard_error"),
        lower,
        upper,
    )


class Result:
    """What a command gives. It prints as the command's table."""

    def __init__(self, outcome: _core.Outcome) -> None:
        self._outcome = outcome
        self._data = self.to_dict()
        self.warnings: list[str] = self._data.get("warnings", [])

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return dict(json.loads(self._outcome.json))

    def __repr__(self) -> str:
        return self._outcome.text

    def _repr_html_(self) -> str:
        return self._outcome.html or f"<pre>{html.escape(self._outcome.text)}</pre>"


class Spectra(Result):
    """The exponents, the dichotomy spectrum, and the components for each dimension s."""

    def __init__(self, outcome: _core.Outcome) -> None:
        super().__init__(outcome)
        data = self._data
        self.lyapunov: NDArray[Any] = _numbers(data.get("lyapunov", []))
        self.lyapunov_error: Array = np.array(data.get("lyapunov_error", []))
        self.time_step: Number | None = _number(data["time_step"]) if "time_step" in data else None
        self.dichotomy: list[Bundle] = [
            Bundle(b["dimension"], _number(b["lower"]), _number(b["upper"]), b.get("least_angle"))
            for b in data.get("dichotomy", [])
        ]
        self.spectra: dict[int, list[Component]] = {
            spectrum["s"]: [_component(part) for part in spectrum["components"]]
            for spectrum in data["spectra"]
        }

    def plot(self) -> "Figure":
        """The dichotomy spectrum beside the angular spectra. It needs Matplotlib."""
        from ._plots import plot_spectra

        return plot_spectra(self)


class FiniteSpectra(Spectra):
    """Those of a window, with its bundles."""

    def __init__(self, outcome: _core.Outcome) -> None:
        super().__init__(outcome)
        data = self._data
        self.first: int = data["first"]
        self.steps: int = data["steps"]
        self.sampled: bool = data["sampled"]
        self.splitting: str = data["splitting"]
        self.lyapunov_standard_error: Array = np.array(data.get("lyapunov_standard_error", []))

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        return self._outcome.arrays()

    @property
    def bundles(self) -> Array:
        """[n, :, j] is basis vector j at the time first + n; the fastest bundle's come first.

        They are computed from the system when first asked for, so do not change its array before.
        """
        return self._arrays[0]

    @property
    def bundle_angles(self) -> Array:
        """[n, k] is the least angle between the bundles k and k + 1 at the time first + n."""
        return self._arrays[1]


class Angles(Result):
    """Principal angles, ascending, with an estimate of their error."""

    def __init__(self, outcome: _core.Outcome) -> None:
        super().__init__(outcome)
        self.angles: NDArray[Any] = _numbers(self._data["angles"])
        self.error: float = self._data["error"]


class Sweep(Result):
    """The table of a sweep. `computed` counts the points of this call."""

    def __init__(self, outcome: _core.Outcome, table: Path) -> None:
        super().__init__(outcome)
        self.table: Path = table
        self.computed: int = self._data["computed"]

    @cached_property
    def columns(self) -> dict[str, NDArray[Any]]:
        """Each column of the table; those of numbers as floats, with NaN where a cell is empty."""
        with self.table.open(newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        columns: dict[str, NDArray[Any]] = {}
        for k, name in enumerate(names):
            cells = [row[k] if k < len(row) else "" for row in rows]
            words = name in ("type", "status", "reason", "warnings")
            columns[name] = np.array([cell if words else float(cell or "nan") for cell in cells])
        return columns

    def plot(self) -> "Figure":
        """The exponents and the spectra over the first parameter. It needs Matplotlib."""
        from ._plots import plot_sweep

        return plot_sweep(self)
