"""How a result shows itself in a notebook, without the engine importing the code that sets mathematics."""

from functools import singledispatch


@singledispatch
def as_markdown(shown: object) -> str | None:
    """report/notebook.py registers a view for each kind of result. With none, a notebook shows the repr."""
    return None


class Displayed:
    def _repr_markdown_(self) -> str | None:
        return as_markdown(self)
