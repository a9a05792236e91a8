import inspect
import warnings


class FewcastError(Exception):
    """A mistake in the model, the history or the options. The message says what to do."""


class FewcastWarning(UserWarning):
    """Something that was left out, mended or not reached."""


def warn(message: str) -> None:
    """The warning points at the user's own call."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FewcastWarning, stacklevel=level)
