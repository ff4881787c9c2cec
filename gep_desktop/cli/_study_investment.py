"""The `gep study` commands that test one plan as an investment."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from gep_desktop import reports, studies
from gep_desktop.case import Case, require_valid
from gep_desktop.cli import _common as common
from gep_desktop.results import ALL_TESTS, Cancelled, Options, Result, Review, Test

_JSON_KEYS: dict[Test, str] = {
    "tornado": "tornado",
    "entry": "entry",
    "break-even": "break_evens",
    "earnings": "earnings",
}


def _command(name: str, about: str, *tests: Test) -> click.Command:
    @click.command(name, help=f"{about}\n\nIt tests the best plan, or the one given with --build.")
    @common.study_options
    @common.build_option
    def command(
        source: Path,
        mapping: Path | None,
        outages: str | None,
        output: Sequence[Path],
        as_json: bool,
        builds: tuple[str, ...],
        **limits: Any,
    ) -> None:
        case = common.read_case(source, mapping, outages, output)
        result = _tested(case, builds, tests, Options(**limits))
        common.tell_warnings(result)
        if as_json:
            common.print_json(_json(result, tests))
        else:
            _print(case, result)
        common.write_outputs(case, result, output)

    return command


def _tested(case: Case, builds: Sequence[str], tests: Sequence[Test], options: Options) -> Result:
    from gep_desktop.planning import solve
    from gep_desktop.valuation import evaluate

    require_valid(case)
    plan = tuple(common.read_build(text, case) for text in builds)
    with common.terminal_monitor() as monitor:
        result = evaluate(case, plan, options, monitor) if plan else solve(case, options, monitor)
        if result.status == "cancelled":
            raise Cancelled
        return studies.review(case, result, tests, options, monitor)


def _conclusions(result: Result) -> list[str]:
    words = reports.review_tables
    sentences = [
        *map(words.earnings_conclusion, (result.review or Review()).earnings),
        words.break_even_conclusion(result),
        words.tornado_conclusion(result),
        words.entry_conclusion(result),
    ]
    return [sentence for sentence in sentences if sentence]


def _json(result: Result, tests: Sequence[Test]) -> dict[str, Any]:
    review = asdict(result.review or Review())
    assert result.finance is not None
    return {
        "plan": common.plan_json(result.plan),
        "npv": result.finance.npv,
        **{key: review[key] for test, key in _JSON_KEYS.items() if test in tests},
        "complete": set(tests) <= set(review["done"]),
        "conclusion": " ".join(_conclusions(result)),
    }


def _print(case: Case, result: Result) -> None:
    words = reports.summary(case, result)
    click.echo(
        "\n".join([*words.alarms, words.decision, *(f"{name}: {value}" for name, value in words.cards)])
        + "\n"
    )
    for table in reports.review_tables.all_tables(case, result):
        common.print_figures(table)
    click.echo(
        "\n".join(_conclusions(result)) or "Nothing was worked out: there is no candidate, or time ran out."
    )


COMMANDS = [
    _command(
        "tornado",
        "The plan's NPV as five assumptions move, and where the best plan changes.",
        "tornado",
        "replan",
    ),
    _command("entry", "The NPV that is left once rivals have built whatever pays them.", "entry"),
    _command(
        "break-even",
        "The cost at which each candidate just pays, and one more unit's NPV at every bus.",
        "break-even",
        "earnings",
    ),
    _command("investment", "Tornado, entry and break-even together, for a full report.", *ALL_TESTS),
]
