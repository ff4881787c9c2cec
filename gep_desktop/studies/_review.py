"""Tests a result's plan as an investment, and keeps whatever is finished when it has to stop."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gep_desktop.basics import InputError
from gep_desktop.case import Case
from gep_desktop.results import ALL_TESTS, Cancelled, Monitor, Options, Result, Review, Test
from gep_desktop.studies._bench import Bench
from gep_desktop.studies._break_even import break_evens
from gep_desktop.studies._earnings import earnings
from gep_desktop.studies._entry import rivals_entry
from gep_desktop.studies._tornado import replanned, tornado
from gep_desktop.studies._watch import Watch

LEAST_SECONDS = 1.5
SHARE_OF_RUN = 0.3
"""The tests that follow every run may take this share of its time, or `LEAST_SECONDS` if that is more."""
REPORT_SECONDS, REPORT_RUNS = 30.0, 2
"""The same for a report: seconds, or times the run's length. Its other tests must end within the seconds."""


def review(
    case: Case,
    result: Result,
    tests: Sequence[Test] = ALL_TESTS,
    options: Options = Options(),  # noqa: B008
    monitor: Monitor = Monitor(),  # noqa: B008
    seconds: float | None = None,
) -> Result:
    """The result with these tests added to its `review`. Those that it has already are not run again.

    The options' time limit holds for each solve, and `seconds` for the whole.
    """
    if result.finance is None:
        raise InputError("This run was stored without a cash flow. Restore its inputs and run it again.")
    bench = Bench(options, Watch(monitor, seconds))
    found = result.review or Review()
    for test in tests:
        if test in found.done:
            continue
        try:
            for found in _grown(bench, case, result, found, test):  # noqa: B020
                monitor.incumbent(replace(result, review=found))
        except Cancelled:
            monitor.log("That test was cut short. What it finished is kept.")
            if bench.watch.cancelled():
                break
        else:
            found = replace(found, done=(*found.done, test))
    return replace(result, review=found)


def with_first_tests(case: Case, result: Result, options: Options, monitor: Monitor) -> Result:
    """Adds as much of what a summary needs as fits in a little more time. None of it solves again."""
    return _within(max(LEAST_SECONDS, SHARE_OF_RUN * result.seconds), case, result, (), options, monitor)


def with_report_tests(case: Case, result: Result, options: Options, monitor: Monitor) -> Result:
    """A report is worth a longer wait, and takes the other tests too if they fit."""
    return _within(
        max(REPORT_SECONDS, REPORT_RUNS * result.seconds), case, result, ALL_TESTS, options, monitor
    )


def _within(
    seconds: float, case: Case, result: Result, later: Sequence[Test], options: Options, monitor: Monitor
) -> Result:
    """The summary's tests and then the `later` ones, never past the run's time limit."""
    if options.time_limit is not None:
        seconds = min(seconds, options.time_limit - result.seconds)
    if result.status == "cancelled" or seconds <= 0:
        return result
    # If the process has to be ended during the tests, this is the answer.
    monitor.incumbent(result)
    started = time.monotonic()
    for test in dict.fromkeys((*result.first_tests_left, *later)):
        allowed = seconds if test in result.first_tests_left else min(seconds, REPORT_SECONDS)
        if monitor.cancelled() or (left := started + allowed - time.monotonic()) <= 0:
            break
        try:
            result = review(case, result, [test], options, monitor, left)
        except InputError as error:
            # A changed case may be refused where the case itself was not. That must not lose the run.
            monitor.log(f"The test could not be run: {error}")
    return result


def _grown(bench: Bench, case: Case, result: Result, found: Review, test: Test) -> Iterator[Review]:
    """Yields the review each time that the test has added to it."""
    assert result.finance is not None
    plan, npv = result.plan, result.finance.npv
    if test in ("tornado", "replan") and not found.tornado:
        yield (found := replace(found, tornado=tornado(bench, case, plan, npv)))
    if test == "replan":
        for swings in replanned(bench, case, found.tornado):
            yield replace(found, tornado=swings)
    elif test == "entry":
        yield replace(found, entry=rivals_entry(bench, case, plan, npv))
    elif test == "earnings":
        found = replace(found, earnings=())
        for one in earnings(bench, case, plan):
            yield (found := replace(found, earnings=(*found.earnings, one)))
    elif test == "break-even" or (test == "margins" and "break-even" not in found.done):
        known = {each.candidate: each for each in found.break_evens}
        for each in break_evens(bench, case, plan, solved=test == "break-even"):
            known[each.candidate] = each
            yield replace(found, break_evens=tuple(known.values()))
