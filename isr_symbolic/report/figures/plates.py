"""The figures of a report, as the appendix sees them: a file and a legend for each.

They are drawn in workers. So the user's own Matplotlib, with its style and its backend, is neither read nor touched.
"""

import base64
import contextlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module, util
from pathlib import Path

from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.engine.reuse import run_unless_kept
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Figure
from isr_symbolic.report.text.prose import Text, assignments

from .scenes import Scene, distinct, scene_of
from .style import Remarks, letter

DRAWING_SECONDS = 300  # a figure takes one or two; but on its first run Matplotlib reads every font of the machine
LISTED_STARTS = 4  # more would swamp a caption


@dataclass(frozen=True)
class Plate:
    file: str
    pdf: bytes
    legend: Text  # what the caption needs beyond the author's words
    notes: tuple[str, ...]  # for the terminal


def _import_matplotlib_with_its_defaults() -> None:
    """It takes its backend from the environment, and its settings from the current folder before any other."""
    os.environ["MPLBACKEND"] = "pdf"
    found = util.find_spec("matplotlib")
    assert found and found.origin
    with contextlib.chdir(Path(found.origin).with_name("mpl-data")):
        import_module("matplotlib")


def _draw_in_worker(scenes: Sequence[Scene]) -> Iterator[tuple[bytes, Remarks]]:
    _import_matplotlib_with_its_defaults()
    from .drawing import draw

    yield draw(scenes)


def _to_keep(drawn: tuple[bytes, Remarks]) -> object:
    """A figure with a note is drawn again, since the user may have installed the font that it asks for."""
    pdf, remarks = drawn
    return None if remarks.notes else [base64.b64encode(pdf).decode(), remarks.key]


def _from_kept(kept: tuple[str, list[str]]) -> tuple[bytes, Remarks]:
    pdf, key = kept
    return base64.b64decode(pdf, validate=True), Remarks(key)


def _values_used(scenes: Sequence[Scene]) -> Text:
    """Those that every panel agrees on come first, and are given once."""

    def stated(values: Mapping[str, Term]) -> Text:
        return assignments({name: show(spelled(value)) for name, value in values.items()})

    every = {name: value for scene in scenes for name, value in scene.values.items()}
    common = {name: value for name, value in every.items() if all(s.values.get(name, value) == value for s in scenes)}
    groups: dict[tuple[tuple[str, Term], ...], list[str]] = {}
    for i, scene in enumerate(scenes):
        if own := tuple(item for item in scene.values.items() if item[0] not in common):
            groups.setdefault(own, []).append(letter(i))
    text: Text = ["Values: ", *stated(common), ". "] if common else []
    for own, letters in groups.items():
        text += [f"{', '.join(letters)}: ", *stated(dict(own)), ". "]
    return text


def _starts_used(scenes: Sequence[Scene]) -> Text:
    groups: dict[tuple[tuple[tuple[str, Term], ...], ...], list[str]] = {}
    for i, scene in enumerate(scenes):
        if 0 < len(scene.panel.starts) <= LISTED_STARTS:
            starts = tuple(tuple((x, start[x]) for x in scene.system.coordinates) for start in scene.panel.starts)
            groups.setdefault(starts, []).append(letter(i))
    text: Text = []
    for starts, letters in groups.items():
        panels = f" in {', '.join(letters)}" if len(letters) < len(scenes) else ""
        text.append(f"{'Starts' if starts[1:] else 'Start'}{panels}: ")
        for count, start in enumerate(starts, 1):
            text += [*assignments({x: show(value) for x, value in start}), "; " if count < len(starts) else ". "]
    return text


def illustrate(
    figures: Mapping[str, Sequence[tuple[Derivation, Figure]]],
    pool: Pool,
    seconds: float,
    meanwhile: Callable[[], None] | None = None,
) -> dict[str, Plate]:
    """A plate for each figure that has a panel to show. The caller may have other work for the pool `meanwhile`."""
    scenes = {
        name: distinct([scene for d, figure in parts for panel in figure.panels if (scene := scene_of(d, panel, pool, seconds))])
        for name, parts in figures.items()
    }
    jobs = {name: Job(DRAWING_SECONDS, _draw_in_worker, found) for name, found in scenes.items() if found}
    run_unless_kept(pool, jobs.values(), _to_keep, _from_kept, meanwhile)
    plates = {}
    for name, job in jobs.items():
        if job.result is None:
            raise InputError(f"the figure '{name}' could not be drawn: {job.trouble}", scenes[name][0].file)
        (pdf, remarks), number = job.result, list(figures).index(name) + 1
        legend = [*(sentence + " " for sentence in remarks.key), *_values_used(scenes[name]), *_starts_used(scenes[name])]
        notes = tuple(f"in Figure {number}, {note}" for note in remarks.notes)
        plates[name] = Plate(f"figures/figure-{number}.pdf", pdf, legend, notes)
    return plates
