"""The package's one error."""


class InputError(ValueError):
    """Data or settings that cannot be used. The message says why, in plain text."""
