"""Figures of results."""

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from ._results import Spectra, Sweep


def plot_spectra(result: Spectra) -> Figure:
    figure, (growth, turning) = pyplot.subplots(1, 2, figsize=(9, 3), layout="constrained")
    for k, bundle in enumerate(result.dichotomy, 1):
        growth.plot([float(bundle.lower), float(bundle.upper)], [k, k], "o-", color="C0", lw=3)
    growth.set(title="Dichotomy spectrum", xlabel="growth factor per step", ylabel="bundle")
    growth.yaxis.get_major_locator().set_params(integer=True)
    sampled = getattr(result, "sampled", False)
    for s, components in result.spectra.items():
        for part in components:
            error = part.standard_error if sampled else None
            ends = [float(part.lower), float(part.upper)]
            turning.errorbar(ends, [s, s], xerr=error, fmt="o-", color="C1", lw=3, elinewidth=1)
    turning.set(title="Angular spectra", xlabel="mean angle (rad)", ylabel="dimension s")
    turning.set(xlim=(-0.05, np.pi / 2 + 0.05), yticks=list(result.spectra))
    for axes in (growth, turning):
        axes.margins(y=0.3)
    return figure


def plot_sweep(result: Sweep) -> Figure:
    columns = result.columns
    name = next(iter(columns))
    x = columns[name]
    dimensions = np.unique(columns["s"][columns["s"] > 0])
    figure, axes = pyplot.subplots(
        1 + len(dimensions), sharex=True, squeeze=False, layout="constrained"
    )
    for key, values in columns.items():
        if key.startswith("lyapunov_"):
            axes[0, 0].plot(x, values, ".", ms=3)
    axes[0, 0].set(ylabel="exponents per step")
    for s, panel in zip(dimensions, axes[1:, 0], strict=True):
        own = columns["s"] == s
        panel.vlines(x[own], columns["lower"][own], columns["upper"][own], color="C0")
        panel.plot(x[own], columns["lower"][own], ".", color="C0", ms=3)
        panel.set(ylabel=f"mean angles, s = {s:.0f}")
    axes[-1, 0].set(xlabel=name)
    return figure
