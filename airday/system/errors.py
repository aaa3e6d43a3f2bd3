"""The failures that are told to the user as a message, without a traceback."""


class SectorwiseError(Exception):
    """Something went wrong that the user can put right. The message says how."""


class InputError(SectorwiseError):
    """A file, value or option is wrong. The message names the place and the remedy."""


class PassingError(SectorwiseError):
    """A fault that may be gone on the next try, such as a server that is restarting."""


def require(condition: bool, message: str) -> None:
    """Refuse an option whose value is out of range."""
    if not condition:
        raise InputError(message)
