"""Writes cases/rts24-solar-battery.xlsx:  python docs/make_solar_example.py

Its profiles are synthetic: smooth seasons and days at 35 degrees north, with seeded random weather. Its costs
are round figures for illustration.
"""

from pathlib import Path

import numpy as np

from gep_desktop.case import Case, Table
from gep_desktop.projects import load_case, write_workbook

CASES = Path(__file__).resolve().parent.parent / "cases"
DAY, HOUR = np.arange(365)[:, None], np.arange(24) + 0.5
EMISSIONS = {"coal": 0.9, "oil and gas": 0.5}


def weather(rng: np.random.Generator, count: int, memory: float) -> np.ndarray:
    """A standard normal series in which each value keeps this share of the last."""
    series = rng.normal(size=count)
    for step in range(1, count):
        series[step] = memory * series[step - 1] + np.sqrt(1 - memory**2) * series[step]
    return series


def profiles() -> Table:
    rng = np.random.default_rng(2027)
    summer = -np.cos(2 * np.pi * (DAY - 15) / 365)
    clear, breeze = weather(rng, 365, 0.6)[:, None], weather(rng, 8760, 0.96).reshape(365, 24)
    tilt, latitude = np.radians(-23.4 * np.cos(2 * np.pi * (DAY + 10) / 365)), np.radians(35)
    height = np.sin(latitude) * np.sin(tilt) + np.cos(latitude) * np.cos(tilt) * np.cos(
        np.pi * (HOUR - 12.5) / 12
    )
    sun = np.clip(1.25 * height, 0, 1) * np.clip(0.85 + 0.18 * clear, 0.2, 1)
    wind = np.clip((6.8 - 0.9 * summer + 2.8 * (0.9 * breeze - 0.4 * clear) - 3) / 9, 0, 1) ** 2
    shape = 0.62 + 0.2 * np.exp(-(((HOUR - 11) / 4) ** 2)) + 0.34 * np.exp(-(((HOUR - 19) / 3) ** 2))
    load = (
        shape
        * (0.86 + 0.05 * summer + 0.07 * summer**2 + 0.03 * clear * summer)
        * np.where(DAY % 7 < 5, 1, 0.9)
    )
    water = np.broadcast_to(0.55 + 0.25 * np.cos(2 * np.pi * (DAY - 110) / 365), load.shape)
    values = np.stack([load / load.max(), sun, wind, water], axis=2).round(3)
    dates = np.datetime64("2027-01-01") + DAY[:, 0]
    rows = (
        (str(date), None, *hour) for date, day in zip(dates, values.tolist(), strict=True) for hour in day
    )
    return Table(
        "profiles", tuple(rows), ("Synthetic load", "Synthetic sun", "Synthetic wind", "Synthetic water")
    )


def example() -> Case:
    base = load_case(CASES / "rts24-ten-years.xlsx")[0]
    units = [
        {**unit, "retirement_year": None, "emissions": EMISSIONS.get(unit["group"])}
        | ({"group": "hydro", "energy_profile": "Synthetic water"} if unit["marginal_cost"] == 0 else {})
        for unit in base.records("units")
    ]
    units += [
        {"name": f"{kind.capitalize()}-{bus}", "bus": bus, "capacity_mw": mw, "marginal_cost": 0.0}
        | {"group": kind, "profile": profile}
        for kind, profile, bus, mw in (
            ("solar", "Synthetic sun", "n13", 900.0),
            ("solar", "Synthetic sun", "n3", 300.0),
            ("wind", "Synthetic wind", "n16", 300.0),
        )
    ]
    settings = {
        "name": "24-bus system, solar and batteries, synthetic year",
        **{
            "years": 20,
            "first_year": 2027,
            "discount_rate": 7.0,
            "cost_method": "cash flow",
            "tax_rate": 20.0,
        },
        **{"value_of_lost_load": 500.0, "outages": "simulated"},
    }
    solar = {"name": "Solar", "count": 2, "buses": "n1, n8", "capacity_mw": 100.0, "marginal_cost": 0.0}
    battery = {"name": "Battery", "count": 1, "buses": "n2, n7", "capacity_mw": 50.0, "energy_mwh": 200.0}
    terms = {"payback_years": 20.0, "fixed_om": 12.0}
    return Case.of(
        settings,
        units=units,
        lines=base.records("lines"),
        loads=[{**load, "profile": "Synthetic load"} for load in base.records("loads")],
        candidate_units=[
            {**solar, **terms, "investment_cost": 700.0, "group": "solar", "profile": "Synthetic sun"}
        ],
        candidate_storage=[
            {**battery, **terms, "investment_cost": 500.0, "efficiency": 86.0, "outage_rate": 2.0}
            | {"capacity_payment": 60.0}
        ],
        carbon_prices=[{"year": 2027, "price": 50.0}],
    ).with_tables(profiles())


if __name__ == "__main__":
    write_workbook(example(), CASES / "rts24-solar-battery.xlsx")
