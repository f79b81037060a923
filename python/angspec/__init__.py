"""Angular spectra of linear dynamical systems in discrete time, after Beyn and Hüls."""

from . import _core
from ._commands import angles, certify, limit, precision, spectrum, sweep, systems, verify
from ._errors import AngspecWarning, ComputationError, InputError
from ._inputs import Flow, Map, Model
from ._results import Angles, Bundle, Component, FiniteSpectra, Result, Spectra, Sweep, Witness

__version__: str = _core.version

__all__ = [
    "Angles",
    "AngspecWarning",
    "Bundle",
    "Component",
    "ComputationError",
    "FiniteSpectra",
    "Flow",
    "InputError",
    "Map",
    "Model",
    "Result",
    "Spectra",
    "Sweep",
    "Witness",
    "angles",
    "certify",
    "limit",
    "precision",
    "spectrum",
    "sweep",
    "systems",
    "verify",
]
