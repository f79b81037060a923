class InputError(ValueError):
    """Bad arguments or bad data."""


class ComputationError(RuntimeError):
    """Valid input on which a method failed: an orbit diverged, or Newton did not converge."""


class AngspecWarning(UserWarning):
    """A doubt about a result. The result's `warnings` has it too."""
