"""From results to the sources of the appendix, in LaTeX and in Typst. Nothing here touches the disk."""

from collections.abc import Callable
from dataclasses import dataclass

from isr_symbolic.dynamics.deriver import rest_point_table, table_in
from isr_symbolic.dynamics.table import Table
from isr_symbolic.engine.adviser import advise
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.results import Result, Results
from isr_symbolic.report.figures.plates import Plate, illustrate
from isr_symbolic.report.text.escaping import beyond_latex
from isr_symbolic.search.advice.findings import Advice

from .outline import Appendix, figures_of
from .parts.closing import with_needs
from .render import latex_body, latex_whole, typst_whole


@dataclass(frozen=True)
class Sources:
    whole: str  # appendix.tex
    body: str  # appendix-body.tex
    typst: Callable[[], str]  # made only if Typst is to set the PDF
    plates: tuple[Plate, ...]
    beyond_latex: tuple[str, ...]  # characters of the user's that the LaTeX gives as code points


def compose(results: Results, pool: Pool, seconds: float, *, brief: bool = False) -> Sources:
    tables: dict[int, Table] = {}
    advice: dict[Result, Advice] = {}

    def fill_tables() -> None:
        """Those of rest points come first. Their jobs wait for each other, and so leave a core free for the figures."""
        systems = [(i, d) for i, d in enumerate(results.derivations) if d.system]
        tables.update((i, table_in(results, d) or rest_point_table(d, pool, seconds)) for i, d in systems)
        claims = [] if brief else with_needs(results)
        advice.update(zip(claims, advise(claims, results, pool, seconds, witnesses=False), strict=True))

    plates = illustrate({} if brief else figures_of(results.derivations), pool, seconds, meanwhile=fill_tables)
    pool.rest()  # the document takes memory too
    pictures = {name: (plate.file, plate.legend) for name, plate in plates.items()}
    document = Appendix(results, advice, pictures, tables, brief).document()
    body = latex_body(document)
    whole = latex_whole(document, body)
    typed = "".join(d.table.text.replace("\n", "") for d in results.derivations)
    lacking = sorted(beyond_latex(typed)) if "U+" in whole else []
    return Sources(whole, body, lambda: typst_whole(document), tuple(plates.values()), tuple(lacking))
