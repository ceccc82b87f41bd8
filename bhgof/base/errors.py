"""The package's errors: all are `InputError`."""


class InputError(ValueError):
    """Data or settings that cannot be used. The message says why, in plain text."""


class Stopped(InputError):
    """Work that its workers could not finish, and that can be taken up again."""
