"""Tasks that take turns in this process, while their jobs run in the workers.

A task is a generator. It yields what it has to wait for, a job or an event, and goes on once that has ended or happened.
"""

import heapq
from collections import defaultdict
from collections.abc import Generator, Hashable, Iterable
from typing import Any, TypeVar

from isr_symbolic.engine.pool import Job, Pool

Outcome = TypeVar("Outcome")
Task = Generator[Hashable, None, Outcome]


class Schedule:
    """Earlier tasks go first, and so do their jobs, since later steps wait for earlier ones."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self.tasks: list[Task[None]] = []
        self.ready: list[int] = []  # a heap of positions in `tasks`
        self.waiting: defaultdict[Hashable, list[int]] = defaultdict(list)
        self.past: set[Hashable] = set()
        self.running: set[Job[Any]] = set()

    def announce(self, event: Hashable) -> None:
        self.past.add(event)
        for position in self.waiting.pop(event, ()):
            heapq.heappush(self.ready, position)

    def run(self, tasks: Iterable[Task[None]]) -> None:
        self.tasks = list(tasks)
        self.ready = list(range(len(self.tasks)))
        while self.ready or self.running:
            if job := self.pool.next_finished(wait=not self.ready):
                self.running.discard(job)
                self.announce(job)
            elif self.ready:
                self._advance(heapq.heappop(self.ready))

    def _advance(self, position: int) -> None:
        """Up to the next thing that the task must wait for. Several tasks may wait for one job."""
        for awaited in self.tasks[position]:
            if awaited not in self.past:
                if isinstance(awaited, Job) and awaited not in self.running:
                    awaited.rank = position
                    self.running.add(awaited)
                    self.pool.submit(awaited)
                self.waiting[awaited].append(position)
                return
