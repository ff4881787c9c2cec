"""pandapower's tables, from what to_json or to_excel wrote. Nothing that the JSON names is ever imported."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from gep_desktop.importing.cells import Allowance, refusal
from gep_desktop.importing.programs.common import Files, Layout, Row, rows_of

Tables = dict[str, list[Row]]
"""By name. The first cell of a row is its index, under the header ""."""


def read_tables(path: Path, files: Files) -> Tables:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        tables = {grid.sheet: rows_of(grid, grid.sheet) for grid in files.grids(path)}
    else:
        tables = files.parsed(path, _parse_json)
    if any(
        "p_kw" in rows[0].layout.columns for name in ("load", "gen", "sgen") if (rows := tables.get(name))
    ):
        message = (
            "This is from pandapower 1, in kW. Load it in a newer pandapower, which converts it, and save it."
        )
        raise refusal(path.name, message)
    return defaultdict(list, tables)


def _parse_json(text: str, allowance: Allowance) -> Tables:
    try:
        net = json.loads(text)
        net = net.get("_object", net)
        net = json.loads(net) if isinstance(net, str) else net
        frames = {name: entry for name, entry in net.items() if isinstance(entry, dict) and "orient" in entry}
        return {
            name: _rows(name, frame, allowance)
            for name, frame in frames.items()
            if not name.startswith("res_")
        }
    except json.JSONDecodeError as error:
        where = f"{allowance.file}, line {error.lineno}"
        raise refusal(
            where, "This pandapower file is damaged or cut short. Write it again with to_json."
        ) from error
    except (AttributeError, KeyError, TypeError, RecursionError) as error:
        raise refusal(
            allowance.file, "This is not as pandapower writes it. Write it again with to_json."
        ) from error


def _rows(table: str, frame: dict[str, Any], allowance: Allowance) -> list[Row]:
    content = json.loads(frame["_object"]) if isinstance(frame["_object"], str) else frame["_object"]
    if frame["orient"] == "columns":
        index = list(next(iter(content.values()), ()))
        content = {
            "columns": list(content),
            "index": index,
            "data": [[c[i] for c in content.values()] for i in index],
        }
    if frame.get("_class") != "DataFrame":
        return []
    layout = Layout.of(table, allowance.file, ["", *map(str, content["columns"])], "index")
    allowance.spend(len(content["data"]) * len(layout.columns))
    return [
        Row(layout, index, [index, *cells])
        for index, cells in zip(content["index"], content["data"], strict=False)
    ]


def index_of(row: Row) -> str:
    return row.place("")


def name_of(row: Row) -> str:
    return row.text("name") or f"{row.layout.table} {index_of(row)}"
