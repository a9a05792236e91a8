import inspect
import warnings
from collections.abc import Iterable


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


def listed(kind: str, names: Iterable[object]) -> str:
    """As in `Store "north", "south" and 3 more`."""
    quoted, most = [f'"{name}"' for name in names], 10
    return f"{kind} {', '.join(quoted[:most])}" + (f" and {len(quoted) - most} more" if len(quoted) > most else "")
