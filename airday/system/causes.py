"""Find a library's own reason for a failure, which it often wraps in vaguer errors."""


def root_cause(error: BaseException) -> BaseException:
    """Of a group, the first error is followed."""
    seen = {id(error)}
    while True:
        inner = error.exceptions[0] if isinstance(error, BaseExceptionGroup) else error.__cause__
        if inner is None or id(inner) in seen:
            return error
        seen.add(id(inner))
        error = inner


def root_reason(error: BaseException) -> str:
    """On one line, and with no full stop, to go inside a message."""
    root = root_cause(error)
    return " ".join(str(root).split()).rstrip(".") or type(root).__name__
