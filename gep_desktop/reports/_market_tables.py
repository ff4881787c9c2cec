"""The tables of one cleared market."""

from gep_desktop.case import Case
from gep_desktop.reports._plan_words import natural_order
from gep_desktop.reports._result_tables import line_name
from gep_desktop.results import POWER, PRICE, SHARE, TEXT, Figures, MarketSnapshot, Value, ratio


def bus_table(market: MarketSnapshot) -> Figures:
    rows: list[list[Value]] = [
        [bus, price, market.load_mw.get(bus) or None, market.shed_mw.get(bus) or None]
        for bus, price in sorted(market.prices.items(), key=lambda item: natural_order(item[0]))
    ]
    columns = [("Bus", TEXT), ("Price", PRICE), ("Load", POWER), ("Shed", POWER)]
    note = f"The company earns {market.profit_per_hour:,.0f} $ an hour in this market."
    return Figures("Buses", columns, rows, note=note)


def flow_table(case: Case, market: MarketSnapshot) -> Figures:
    rows: list[list[Value]] = [
        [line_name(line), "out" if flow is None else flow, limit or None, flow and ratio(abs(flow), limit)]
        for line, flow in zip(case.records("lines"), market.flows_mw, strict=True)
        for limit in [line["capacity_mw"] or 0]
    ]
    rows.sort(key=lambda row: -2 if row[1] == "out" else -float(row[3] or 0))
    columns = [("Line", TEXT), ("Flow", POWER), ("Limit", POWER), ("Loading", SHARE)]
    return Figures("Lines", columns, rows, note="A positive flow runs from the first bus to the second.")


def dispatch_table(market: MarketSnapshot) -> Figures:
    rows: list[list[Value]] = [
        [plant.name, plant.bus, "yes" if plant.company else "", plant.available_mw, plant.output_mw]
        for plant in sorted(market.dispatch, key=lambda plant: not plant.company)
    ]
    columns = [("Plant", TEXT), ("Bus", TEXT), ("Yours", TEXT), ("Available", POWER), ("Output", POWER)]
    return Figures("Dispatch", columns, rows)
