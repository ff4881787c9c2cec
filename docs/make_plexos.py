"""Sets our prices for 5 to 18 July 2020 beside those of PLEXOS:  python docs/make_plexos.py FOLDER

FOLDER holds rts-gmlc-hourly.xlsx, which is RTS-GMLC as `gep import --hourly` reads it, and plexos/ with the
day-ahead solution published with RTS-GMLC. This rewrites the table in docs/hours.md and docs/plexos.svg.
Nothing is fitted.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from gep_desktop.case import Table
from gep_desktop.projects import load_case
from gep_desktop.scenarios import days_of
from gep_desktop.valuation import hourly_operation

DOCS = Path(__file__).resolve().parent
START, END = "<!-- make_plexos.py writes from here -->", "<!-- to here -->"


def our_prices(case, theirs: pd.DataFrame) -> pd.DataFrame:
    days = days_of(case)
    chosen = np.flatnonzero(np.isin(days.names, theirs.index.strftime("%Y-%m-%d")))
    operation = hourly_operation(case.with_tables(days.as_table(chosen, np.ones(len(chosen)))), (), 1)
    return pd.DataFrame(operation.prices, theirs.index, operation.buses)[theirs.columns]


def held_at_part_load(case, output: pd.DataFrame) -> pd.Series:
    """By hour, PLEXOS's MW from thermal units that stand at the lowest output they ever run at."""
    thermal = [step["unit"] for step in case.records("offer_steps")]
    running = output[[name for name in dict.fromkeys(thermal) if name in output]].where(lambda mw: mw > 0)
    at_least = (running <= running.min() + 0.01) & (running < running.max() - 0.01)
    return running.where(at_least).sum(axis=1)


def chart(series: dict[str, pd.Series]) -> str:
    top = 20 * np.ceil(max(prices.max() for prices in series.values()) / 20)
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 290" '
        'font-family="sans-serif" font-size="12">'
    ]
    parts += [
        '<rect width="760" height="290" fill="white"/>',
        '<text x="8" y="16">Mean of bus prices ($/MWh)</text>',
    ]
    for price in np.arange(0, top + 1, 20):
        y = 260 - 230 * price / top
        parts.append(
            f'<path d="M40 {y:.0f}H750" stroke="#ddd"/>'
            f'<text x="34" y="{y + 4:.0f}" text-anchor="end">{price:.0f}</text>'
        )
    for n, ((name, prices), colour) in enumerate(zip(series.items(), ("#999", "#06b"), strict=True)):
        points = " ".join(
            f"{40 + 710 * t / len(prices):.1f},{260 - 230 * p / top:.1f}" for t, p in enumerate(prices)
        )
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.5"/>')
        parts.append(f'<text x="{520 + 110 * n}" y="16" fill="{colour}">{name}</text>')
    parts += [f'<text x="{40 + 710 * day / 14:.0f}" y="280">{5 + day} July</text>' for day in range(0, 14, 2)]
    return "\n".join([*parts, "</svg>\n"])


def main(folder: Path) -> None:
    case = load_case(folder / "rts-gmlc-hourly.xlsx")[0]
    theirs, output = (
        pd.read_csv(folder / "plexos" / f"PLEXOS_DA_solution_{name}.csv", index_col=0, parse_dates=True)
        for name in ("price", "generation")
    )
    ours, flat = (our_prices(one, theirs) for one in (case, case.with_tables(Table("offer_steps"))))
    held, mean = held_at_part_load(case, output), theirs.mean(axis=1)
    hours = {"All": mean.notna(), "PLEXOS under 15 $/MWh": mean < 15}
    hours |= {"PLEXOS from 15 to 40 $/MWh": mean.between(15, 40), "PLEXOS over 40 $/MWh": mean > 40}
    lines = [
        "| Hours | Count | PLEXOS | Ours | Mean absolute error | With one offer a unit | Its error | MW "
        "held at minimum |",
        "|---" * 8 + "|",
    ]
    for name, chosen in hours.items():
        tables = (theirs, ours, (ours - theirs).abs(), flat, (flat - theirs).abs())
        figures = " | ".join(f"{table[chosen].to_numpy().mean():.1f}" for table in tables)
        lines.append(f"| {name} | {chosen.sum()} | {figures} | {held[chosen].mean():,.0f} |")
    page = (DOCS / "hours.md").read_text(encoding="utf-8")
    parts = (page.partition(START)[0] + START, "\n".join(lines), END + page.partition(END)[2])
    (DOCS / "hours.md").write_text("\n\n".join(parts), encoding="utf-8", newline="\n")
    series = {"PLEXOS": mean, "GEP Desktop": ours.mean(axis=1)}
    (DOCS / "plexos.svg").write_text(chart(series), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
