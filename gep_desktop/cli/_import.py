"""`gep import`: other people's files to a project or a clean workbook."""

from collections import defaultdict
from pathlib import Path

import click

from gep_desktop.basics import InputError
from gep_desktop.case import Case
from gep_desktop.cli._common import json_option, print_json, print_table, tell
from gep_desktop.importing import Importer, Outcome
from gep_desktop.importing.findings import some, totals
from gep_desktop.importing.tables import Mapping, Reading, load_mapping, save_mapping
from gep_desktop.importing.terms import IGNORE
from gep_desktop.projects import SUFFIX, Project, load_case, save_project

_PATH = click.Path(path_type=Path)


@click.command("import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=_PATH)
@click.option("-o", "--output", type=_PATH, help="The .gep or .xlsx to write. Without it, only a preview.")
@click.option("--mapping", "mapping_path", type=_PATH, help="Corrections and answers saved earlier.")
@click.option("--answer", "answers", metavar="QUESTION=ANSWER", multiple=True, help="Answer a question.")
@click.option("--save-mapping", "save_to", type=_PATH, help="Write the mapping used, to edit or use again.")
@click.option("--into", metavar="CASE", type=_PATH, help="Replace just these tables in a copy of CASE.")
@click.option(
    "--hourly", is_flag=True, help="Keep series as profiles, and storage, DC links and cost curves."
)
@click.option("--allow-errors", is_flag=True, help="Write a case that fails its checks, to mend it later.")
@json_option
def command(
    files: tuple[Path, ...],
    output: Path | None,
    mapping_path: Path | None,
    answers: tuple[str, ...],
    save_to: Path | None,
    into: Path | None,
    hourly: bool,
    allow_errors: bool,
    as_json: bool,
) -> None:
    """Import workbooks, CSV files, folders of them, or another program's case."""
    _check_targets(files, output, save_to)
    mapping = load_mapping(mapping_path) if mapping_path else Mapping()
    mapping.answers.update(map(_split_answer, answers))
    mapping.hourly |= hourly
    base, remarks = load_case(into) if into else (None, [])
    tell(remarks)
    outcome = _outcome(files, mapping, base)
    if save_to:
        save_mapping(outcome.mapping, save_to)
        click.echo(f"Wrote {save_to}.", err=True)
    tell(problem for problem in outcome.problems if problem.severity != "error")
    outcome.require_read()
    # A case that merely lacks a table may be written; one with a faulty cell, only on request.
    faults = [p for p in outcome.checks if p.severity == "error" and (p.row, p.column) != (None, None)]
    if faults and not allow_errors:
        click.echo("Nothing is written. To write the case with its errors, add --allow-errors.", err=True)
        raise InputError(faults)
    tell(outcome.checks)
    if output:
        _write(outcome.case, output)
        if any(problem.severity == "error" for problem in outcome.checks):
            click.echo(
                "It is part of a case: it cannot be solved until the errors above are mended.", err=True
            )
    _show(outcome, as_json)


def _outcome(files: tuple[Path, ...], mapping: Mapping, base: Case | None) -> Outcome:
    if not any(file.suffix.lower() == SUFFIX for file in files):
        return Importer(files).run(mapping, base, whole=True)
    if len(files) > 1 or base is not None:
        raise InputError(
            f"A {SUFFIX} project is converted on its own. To add files to it, give it with --into."
        )
    return Outcome(load_case(files[0])[0])


def _split_answer(text: str) -> tuple[str, str]:
    name, _, answer = text.rpartition("=")
    if not name.strip() or not answer.strip():
        raise InputError(f'"{text}" is not an answer. Write QUESTION=ANSWER, such as decimal=comma.')
    return name.strip(), answer.strip()


def _check_targets(files: tuple[Path, ...], output: Path | None, save_to: Path | None) -> None:
    if output and output.suffix.lower() not in (SUFFIX, ".xlsx"):
        raise InputError(f"{output}: give the output a name that ends in {SUFFIX} or .xlsx.")
    taken = {file.resolve() for file in files}
    for target in filter(None, (output, save_to)):
        if target.resolve() in taken:
            raise InputError(
                f"{target} would be overwritten by this import. Choose another name to write to."
            )
        taken.add(target.resolve())


def _write(case: Case, output: Path) -> None:
    if output.suffix.lower() == SUFFIX:
        save_project(Project(case), output)
    else:
        from gep_desktop.projects import write_workbook

        write_workbook(case, output)
    click.echo(f"Wrote {output}.", err=True)


def _columns(reading: Reading) -> str:
    labels = defaultdict(list)
    for choice in reading.choices:
        if choice.field:
            labels[choice.field.column.label].append(choice.heading.label)
    return "; ".join(f"{some(columns, 4)} = {field}" for field, columns in labels.items())


def _show(outcome: Outcome, as_json: bool) -> None:
    figures, notes = totals(outcome.case), outcome.case.records("import_notes")
    program = outcome.program
    exact = (
        [(f"{program.name}/{name}", program.format, count, read) for name, count, read in program.rows]
        if program
        else []
    )
    if as_json:
        counts = {name: {"rows": rows, "read": read, "left_out": {}} for name, _, rows, read in exact}
        for reading, account in outcome.accounts.items():
            counts[reading.block.name] = {
                "rows": account.rows,
                "read": account.read,
                "left_out": account.left_out,
            }
        print_json(
            {
                "tables": {reading.block.name: reading.kind.key for reading in outcome.readings},
                "totals": figures,
                "problems": [str(problem) for problem in (*outcome.problems, *outcome.checks)],
                "rows": counts,
                "notes": notes,
            }
        )
        return
    rows = [(name, kind, f"{count:,}", f"{read:,}", "") for name, kind, count, read in exact]
    rows += [
        (
            reading.block.name,
            reading.kind.title,
            f"{account.rows:,}",
            f"{account.read:,}",
            _columns(reading),
        )
        for reading, account in outcome.accounts.items()
        if account.rows and reading.kind is not IGNORE
    ]
    if rows:
        print_table("Tables", ("Found", "Read as", "Rows", "Read", "Columns"), rows, (0, 1, 4))
    if notes:
        lines = [
            (n["action"], f"{n['mw']:,.1f}" if isinstance(n["mw"], float) else "", n["what"]) for n in notes
        ]
        print_table("Import notes", ("Action", "MW", "What"), lines, (0, 2))
    print_table("Totals", ("Figure", "Value"), figures.items())
