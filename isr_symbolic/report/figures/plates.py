"""The figures of a report, as the appendix sees them: a file, a legend, and a drawing that is under way."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from isr_symbolic.engine.pool import Pool
from isr_symbolic.model.derivation import Derivation, Figure
from isr_symbolic.report.text.prose import Text

from .scenes import distinct, scene_of


@dataclass(frozen=True)
class Plate:
    file: str
    legend: Text
    drawing: Future[bytes]


@contextmanager
def illustrating(
    figures: Mapping[str, Sequence[tuple[Derivation, Figure]]], pool: Pool, seconds: float
) -> Iterator[dict[str, Plate]]:
    """A plate for each figure that has a panel to show. They are drawn while the body of the `with` runs."""
    plates = {}
    with ThreadPoolExecutor(1) as painter:
        if figures:
            painter.submit(__import__, "isr_symbolic.report.figures.drawing")
        for number, (name, parts) in enumerate(figures.items(), 1):
            found = [scene for d, figure in parts for panel in figure.panels if (scene := scene_of(d, panel, pool, seconds))]
            if scenes := distinct(found):
                from .drawing import draw, legend

                plates[name] = Plate(f"figures/figure-{number}.pdf", legend(scenes), painter.submit(draw, scenes))
        yield plates
