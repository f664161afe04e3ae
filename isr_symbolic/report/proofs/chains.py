"""A claim that is proved by writing it out: each equation gets its working, and any sign at the end is evident."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.meaning import analyse
from isr_symbolic.kernel.terms import Term, node
from isr_symbolic.report.text.prose import Text, listed

from .facts import Setting, setting_of
from .reasons import Reasons
from .statements import chain, links_of, parts_of, spelled_out
from .tidying import shape, tidy
from .working import Working, evident, working


@dataclass(frozen=True)
class Worked:
    """The parts of a claim with their working put in, and the reasons for them all, as ', since …'."""

    chains: list[Term]
    since: Text
    setting: Setting
    shows_working: bool


def with_domain(setting: Setting, claim: Term) -> Setting:
    """The claim is defined: its proof shows that first."""
    return setting.adding("domain", node("and", *analyse(setting.derivation.scope.unfold(claim))[0]), "domain")


def links_through(found: Working) -> list[Term]:
    return [node("=", a, b) for a, b in zip(found.lines, found.lines[1:], strict=False)]


def since(found: Sequence[Working], reasons: Reasons, setting: Setting) -> Text:
    text = reasons.since(list(dict.fromkeys(fact for one in found for fact in one.facts)), setting)
    stated = {frozenset((one.lines[0], one.lines[-1])) for one in found}
    stated |= {frozenset(link.args) for one in found for link in links_through(one)}
    if notes := list(dict.fromkeys(note for one in found for note in one.notes if frozenset(note.args) not in stated)):
        text += [", and " if text else ", since ", *listed(map(setting.say, notes))]
    if excesses := [one.excess for one in found if one.excess]:
        text += [" (multiplied out, the last two expressions differ by ", *listed(excesses, " and by "), ")"]
    return text


def worked(result: Result, tacit: bool) -> Worked | None:
    """None if the claim needs a proof in sentences. With `tacit`, what the step assumes is not quoted again."""
    claim = result.step.claim
    if claim is None or result.verdict != "proved" or "proof" not in result.record:
        return None
    parts = parts_of(spelled_out(claim, result.derivation.scope))
    if not all(any(link.op == "=" for link in links_of(part)) for part in parts):
        return None
    setting = with_domain(setting_of(result), claim)
    chains, workings, seen = [], list[Working](), set[str]()
    for part in parts:
        authors = {shape(tidy(side)) for link in links_of(part) for side in link.args}
        links: list[Term] = []
        for i, link in enumerate(links_of(part)):
            if (found := _link(link, setting, opening=i == 0)) is None:
                return None
            # Two workings may pass through the same line, which is shown once.
            middle = [line for line in found.lines[1:-1] if shape(line) not in authors | seen]
            seen.update(map(shape, middle))
            facts = [fact for fact in found.facts if not (tacit and fact.origin == "given")]
            workings.append(replace(found, lines=[link.args[0], *middle, link.args[1]], facts=facts))
            links += links_through(workings[-1]) if link.op == "=" else [link]
        chains.append(chain(links))
    return Worked(chains, since(workings, Reasons(tacit), setting), setting, bool(seen))


def _link(link: Term, setting: Setting, opening: bool) -> Working | None:
    if link.op == "=":
        return working(link, setting, opening)
    signs = evident(link, setting)
    return None if signs is None else Working(link.args, signs)
