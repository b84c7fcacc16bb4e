"""The errors and the warning that plysweep raises on purpose."""


class PlysweepError(Exception):
    """Work could not be done. The message names the cause and says how to fix it."""


class InputError(PlysweepError, ValueError):
    """A file, value or option is wrong. The message names it and says how to fix it."""


class PlysweepWarning(UserWarning):
    """The input is legal but probably not what was meant."""
