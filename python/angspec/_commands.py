"""One function for each command. The keywords are its flags, which docs/commands.md describes."""

import json
import operator
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _core, _inputs
from ._errors import AngspecWarning
from ._inputs import FileName, System
from ._results import Angles, FiniteSpectra, Result, Spectra, Sweep

Dimensions = int | Sequence[int] | None
Bundles = Sequence[int] | Literal["lines"] | None
Kind = Literal["outer", "union", "inner", "uniform"]
Layout = Literal["rows", "columns", "stacked"] | None
# Each value is a number, or a formula such as "2*pi/5".
Parameters = Mapping[str, Any] | None
# True shows a line on stderr after two seconds; a function gets the stage and its share.
Progress = bool | Callable[[str, float], None]


def _whole(value: Any) -> Any:
    """Lets 1e6 count as a number of steps."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _options(arguments: dict[str, Any]) -> dict[str, Any]:
    options = {key: value for key, value in arguments.items() if value is not None}
    if "system" in arguments:
        options |= _inputs.source(arguments["system"])
    for key in options.keys() & {"steps", "first", "buffer", "max_steps", "from_", "window"}:
        options[key] = _whole(options[key])
    if isinstance(options.get("bundles"), str) and options["bundles"] == "lines":
        options["lines"] = bool(options.pop("bundles"))
    for key in options.keys() & {"dim", "bundles"}:
        values = options[key] if isinstance(options[key], Iterable) else [options[key]]
        options[key] = [operator.index(value) for value in values]
    if "parameters" in options:
        options["parameters"] = {name: str(value) for name, value in options["parameters"].items()}
    if "dt" in options:
        options["dt"] = str(options["dt"])
    for key in options.keys() & {"out", "perturbation", "transform"}:
        options[key] = os.fspath(options[key])
    if "subspace" in options:
        options["subspace"] = _inputs.columns(options["subspace"], "subspace")
    return options


def _call(command: str, arguments: dict[str, Any]) -> _core.Outcome:
    options = _options(arguments)
    progress = options.get("progress")
    start = time.monotonic()
    shown = 0

    def show(stage: str, done: float) -> None:
        nonlocal shown
        if callable(progress):
            progress(stage, done)
        elif progress and stage and time.monotonic() - start > 2:
            line = f"{stage}: {done:.0%}".ljust(shown)
            shown = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    try:
        outcome = _core.call(command, options | {"show": show})
    finally:
        if shown:
            print("\r" + " " * shown + "\r", end="", file=sys.stderr)
    for sentence in json.loads(outcome.json).get("warnings", []):
        warnings.warn(sentence, AngspecWarning, stacklevel=3)
    return outcome


def spectrum(
    system: System,
    *,
    parameters: Parameters = None,
    periodic: bool = False,
    layout: Layout = None,
    variable: str | None = None,
    columns: str | None = None,
    dim: Dimensions = None,
    steps: float | None = None,
    first: int | None = None,
    buffer: int | None = None,
    bundles: Bundles = None,
    leading: int | None = None,
    kind: Kind = "outer",
    from_: int | None = None,
    window: int | None = None,
    gap: float | None = None,
    effort: float | None = None,
    history: bool = False,
    until: float | None = None,
    max_steps: float | None = None,
    dt: float | str | None = None,
    subspace: FileName | ArrayLike | None = None,
    digits: int | None = None,
    threads: int | None = None,
    out: FileName | None = None,
    progress: Progress = True,
) -> FiniteSpectra:
    """The exponents, the bundles and the angular spectra over a finite window."""
    return FiniteSpectra(_call("spectrum", locals()))


def limit(
    system: System,
    *,
    parameters: Parameters = None,
    periodic: bool = False,
    layout: Layout = None,
    variable: str | None = None,
    columns: str | None = None,
    dim: Dimensions = None,
    max_denominator: int | None = None,
    tolerance: float | None = None,
    gap: float | None = None,
    effort: float | None = None,
    digits: int | None = None,
    threads: int | None = None,
    out: FileName | None = None,
    progress: Progress = True,
) -> Spectra:
    """The spectra for infinite time, of a system that repeats or tends to one that does."""
    return Spectra(_call("limit", locals()))


def angles(
    first: FileName | ArrayLike, second: FileName | ArrayLike, *, digits: int | None = None
) -> Angles:
    """The principal angles between two column spaces."""
    spaces = {"first": _inputs.columns(first, "first"), "second": _inputs.columns(second, "second")}
    return Angles(_call("angles", {**spaces, "digits": digits}))


def precision(system: System, **options: Any) -> Result:
    """One computation at several precisions, compared. It takes the keywords of `spectrum` that
    choose the system, the window and the kind."""
    _require_known(options, "precision")
    return Result(_call("precision", {"system": system, "progress": True, **options}))


def sweep(
    system: FileName | _inputs.Model,
    vary: Mapping[str, str | Iterable[Any]],
    out: FileName,
    *,
    limit: bool = False,
    max_denominator: int | None = None,
    tolerance: float | None = None,
    **options: Any,
) -> Sweep:
    """Spectra over a grid, written to the table `out`; an unfinished table is resumed.

    Each axis is a list of values or "FROM:TO:COUNT". The other keywords are those of `precision`.
    """
    _require_known(options, "sweep")
    axes = [
        f"{name}={values if isinstance(values, str) else ','.join(map(str, values))}"
        for name, values in vary.items()
    ]
    options |= {"vary": axes, "out": out, "limit": limit}
    options |= {"max_denominator": max_denominator, "tolerance": tolerance}
    return Sweep(_call("sweep", {"system": system, "progress": True, **options}), Path(out))


def verify(
    system: System,
    *,
    parameters: Parameters = None,
    periodic: bool = False,
    dim: Dimensions = None,
    steps: float | None = None,
    first: int | None = None,
    buffer: int | None = None,
    bundles: Bundles = None,
    perturbation: FileName | None = None,
    transform: FileName | None = None,
    seed: int | None = None,
    digits: int | None = None,
    threads: int | None = None,
    out: FileName | None = None,
    progress: Progress = True,
) -> Result:
    """Checks the paper's theorems on a window of the system."""
    return Result(_call("verify", locals()))


def certify(
    system: System,
    *,
    parameters: Parameters = None,
    periodic: bool = False,
    dim: Dimensions = None,
    digits: int | None = None,
    out: FileName | None = None,
    progress: Progress = True,
) -> Result:
    """Encloses the spectra for infinite time in ball arithmetic."""
    return Result(_call("certify", locals()))


def systems() -> list[dict[str, Any]]:
    """The built-in systems, each with its name, summary and parameters."""
    return list(json.loads(_core.catalogue())["systems"])


def _require_known(options: dict[str, Any], command: str) -> None:
    known = set(spectrum.__kwdefaults__ or ()) - {"history", "until", "max_steps", "dt", "subspace"}
    for name in options.keys() - known:
        raise TypeError(f"{command}() got an unexpected keyword argument '{name}'")
