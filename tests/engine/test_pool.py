from isr_symbolic.engine import jobs
from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.kernel.terms import read
from isr_symbolic.search.problem import Problem


def job(claim):
    return Job(120, jobs.decide, Problem({}, {}, read(claim)), 120)


def test_jobs_aside_share_one_worker_that_ends_with_them():
    aside, other, lines = [job("x > 0"), job("x = x")], job("x^2 >= 0"), []
    with Pool(1) as pool:

        def meanwhile():
            lines.extend(worker.line for worker in pool.workers)
            pool.run(other)

        pool.warm_up().run_aside(aside, meanwhile)
        assert len(lines) == 1 and lines[0] is pool.aside
        assert [worker.line is pool.waiting for worker in pool.workers] == [True]
    assert [each.result.verdict for each in (*aside, other)] == ["refuted", "proved", "proved"]


def test_jobs_of_lower_rank_start_first(workers):
    late, early = job("x = x"), job("y = y")
    late.rank = 1
    workers.submit(late)
    workers.submit(early)
    assert [workers.next_finished() for _ in range(3)] == [early, late, None]
