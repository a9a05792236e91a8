class FewcastError(Exception):
    """A mistake in the model, the history or the options. The message says what to do."""


class FewcastWarning(UserWarning):
    """Something that was left out, mended or not reached."""
