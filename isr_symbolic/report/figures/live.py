"""A figure as a Matplotlib object, for Python and notebooks. It is drawn in the caller's process, without pyplot."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Panel
from isr_symbolic.model.reading.figures import KINDS, FigureReader, Values, portrait_for
from isr_symbolic.model.reading.loader import Loader
from isr_symbolic.model.source import Table

from .drawing import lay_out, own_settings
from .scenes import Scene, distinct, scene_of
from .style import Remarks

PLACE = "figure"  # of an error in the arguments
SCREEN_DPI = 150


class LiveFigure(Figure):
    """It keeps its look under any Matplotlib settings, and shows itself in a notebook."""

    caption = ""  # the file's own, and the meaning of the marks
    notes: tuple[str, ...] = ()  # on what was asked for and is not shown

    def draw(self, renderer: RendererBase) -> None:
        with own_settings():  # ticks are made only now
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with own_settings():  # fonts are embedded only after the drawing
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=SCREEN_DPI)
        return picture.getvalue()


def figure(
    derivations: Sequence[Derivation],
    pool: Pool,
    seconds: float,
    which: str | int | None = None,
    values: Mapping[str, Any] | None = None,
    keys: Mapping[str, Any] | None = None,
) -> LiveFigure:
    """`which` is the id of a figure in the files, or a kind of panel for the first file.
    By default it is the first figure, or else the portrait that fits the system.

    `keys` are those of a panel in a file, as text, numbers, lists and dictionaries. The key `panel` lists several panels,
    each with what sets it apart. `values` override those of the files and those that were set.
    """
    ids = list(dict.fromkeys(f.id for d in derivations for f in d.figures))
    usual = [*([] if keys else ids), *(portrait_for(d.system) for d in derivations[:1] if d.system)]
    if which is None and not usual:
        raise InputError(f"name a kind of panel: {', '.join(KINDS)}", PLACE)
    name, stated = str(usual[0] if which is None else which), _as_in_a_file(values or {})
    if name in ids and not keys:
        caption = next((f.caption for d in derivations for f in d.figures if f.id == name and f.caption), "")
        panels = [part for d in derivations for part in _declared(d, name, stated)]
    elif name in KINDS:
        caption, panels = "", _described(derivations[0], name, stated, _as_in_a_file(keys or {}))
    elif name in ids:
        raise InputError(f"the figure '{name}' has its keys from the file, and takes only values", PLACE)
    else:
        known = [*ids, *KINDS]
        hint = suggestion(name, known) or f"; choose from {', '.join(known)}"
        raise InputError(f"'{name}' is neither a figure nor a kind of panel{hint}", PLACE)
    scenes, remarks = distinct([_scene(d, panel, pool, seconds) for d, panel in panels]), Remarks()
    with own_settings():
        drawn = lay_out(scenes, remarks, LiveFigure)
    drawn.caption, drawn.notes = " ".join(filter(None, [caption, *remarks.key])), tuple(remarks.notes)
    return drawn


def _as_in_a_file(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _as_in_a_file(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_in_a_file, value))
    return str(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else value


def _reader(d: Derivation) -> FigureReader:
    loader = Loader(d.table, d.exponents)
    loader.derivation()
    return FigureReader(loader.read, loader.system, d.settings)


def _declared(d: Derivation, name: str, values: dict[str, Any]) -> list[tuple[Derivation, Panel]]:
    panels = [panel for f in d.figures if f.id == name for panel in f.panels]
    if panels and values:
        d = replace(d, settings={**d.settings, **_reader(d).values(Table(values, PLACE))})
        for panel in (panel for panel in panels if not d.failure(panel.formulas)):
            Values(replace(panel, values={**panel.values, **d.settings}), d.scope).check(Table({}, PLACE))
    return [(d, panel) for panel in panels]


def _described(d: Derivation, kind: str, values: dict[str, Any], keys: dict[str, Any]) -> list[tuple[Derivation, Panel]]:
    own = keys.pop("panel", [{}])
    if not isinstance(own, list) or not all(isinstance(panel, dict) for panel in own):
        raise InputError("'panel' must be a list of dictionaries", PLACE)
    data = {"id": kind, "values": values, "panel": [{"kind": kind, **keys, **panel} for panel in own]}
    return [(replace(d, settings={}), panel) for panel in _reader(d).figure(Table(data, PLACE), None).panels]


def _scene(d: Derivation, panel: Panel, pool: Pool, seconds: float) -> Scene:
    stated = d.resolved({**panel.values, **d.settings, **panel.fixed})
    for name, value in d.exponents.items():
        if name in stated and show(spelled(stated[name])) != show(value):
            raise InputError(f"{name} stands in an exponent and was set, so it cannot have another value here", PLACE)
    if scene := scene_of(d, panel, pool, seconds):
        return scene
    raise InputError(d.failure(panel.formulas) or "a value that this figure needs does not come to a number", PLACE)
