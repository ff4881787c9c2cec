"""One small system, laid out as quite different utilities would, must always come out the same."""

import pytest

from tests.importing.sheets import csvs, imported, ods, said, table, xls, xlsx

UNITS = [("1", 200, 20, 4), ("2", 150, 35.5, 5), ("3", 1200, 60, 10)]
LINES = [("1", "2", 10, 100), ("2", "3", 5, 150), ("1", "3", 8, 80)]
LOADS = [("2", 120), ("3", 180)]

PLAIN_UNITS = "Name|Bus|Pmax|Cost|EFOR (%)\nA|1|200|20|4\nB|2|150|35.5|5\nC|3|1200|60|10"
PLAIN_LINES = "From|To|X|Rate A\n1|2|0.1|100\n2|3|0.2|150\n1|3|0.125|80"
PLAIN_LOADS = "Bus|Load\n2|120\n3|180"
PLAIN = {"Gen": PLAIN_UNITS, "Branch": PLAIN_LINES, "Demand": PLAIN_LOADS}

LAYOUTS = {
    "anonymous sheets": {"Sheet1": PLAIN_UNITS, "Sheet2": PLAIN_LINES, "Sheet3": PLAIN_LOADS},
    "american": {
        "Cover": "Northern Power & Light\nIntegrated resource plan\n\nPrepared by:|Planning\nRevision:|3",
        "Fleet": """
|Existing generating fleet
|Source: 2026 ten-year site plan

|Plant Name|Bus No.|Fuel|Net Summer Capacity|Heat Rate|Fuel Price|Variable O&M|EFORd|Status
||||MW|Btu/kWh|$/MMBtu|$/MWh||
|A|1|Coal|200|9000|2|2|4%|Operating
|B|2|Gas|150|8000|4|3.5|5%|OP

|Old|2|Oil|90|12000|9|3|20%|Retired
|C|3|Gas|1200|11000|5|5|10%|In service
|Total|||1640

|Note: capacities are net of station service
""",
        "Transmission": """
From Bus Number|To Bus Number|Ckt|R (pu)|X (pu)|B (pu)|Rate A (MVA)|Rate B (MVA)|In Service
1|2|1|0.01|0.1|0.03|100|120|Yes
1|2|2|0.01|0.1|0.03|100|120|No
2|3|1|0.02|0.2|0.03|150|170|Yes
END
9|9|9|9|9|9|9|9|scratch
""",
        "Transformers": "From Bus|To Bus|X|Tap Ratio|Normal Rating\n1|3|0.1|1.25|80",
        "Load forecast": "Bus|Peak Demand (kW)\n2|120000\n3|180000\nTotal|300000",
    },
    "spanish": {
        "Centrales": """
Parque generador existente

Central|Barra|Potencia máxima [MW]|Costo variable [USD/MWh]|Tasa de indisponibilidad forzada [%]|Estado
A|1|'200|'20|'4|En servicio
B|2|'150|'35,5|'5|Sí
C|3|'1.200,0|'60|'10|Operativa
D|3|'10|'60|'10|Fuera de servicio
""",
        "Líneas": """
Línea|Barra origen|Barra destino|Reactancia (%)|Límite (MVA)
L1|1|2|10|100
L2|2|3|20|150
L3|1|3|12.5|80
""",
        "Demanda": "Nudo|Demanda máxima (GW)\n2|0.12\n3|0.18",
    },
    "german": {
        "Kraftwerke": """
Kraftwerk|Netzknoten|Energieträger|Nettoleistung in MW|Wirkungsgrad|Brennstoffpreis €/MWh|Verfügbarkeit
A|1|Braunkohle|200|40%|8|96%
B|2|Erdgas|150|50%|17.75|95%
C|3|Heizöl|1200|30%|18|90%
Summe|||1550
""",
        "Leitungen": """
Von|Nach|Spannung [kV]|Länge [km]|Reaktanz [Ω/km]|Übertragungskapazität [MW]
1|2|200|100|0.4|100
2|3|200|200|0.4|150
1|3|100|50|0.25|80
""",
        "Last": "Knoten|Jahreshöchstlast [MW]\n2|120\n3|180",
    },
    "french": {
        "Groupes": """
Nom|Poste|Puissance installée (MW)|Coût marginal (c€/kWh)|MTTF (h)|MTTR (jours)
A|1|'200|'2|576|1
B|2|'150|'3,55|912|2
C|3|'1\u202f200|'6|216|1
""",
        "Lignes": "Départ|Arrivée|Réactance (p.u.)|Capacité (MW)\n1|2|0.1|100\n2|3|0.2|150\n1|3|0.125|80",
        "Consommation": "Nœud|Répartition (%)\n2|40\n3|60",
        "Hypothèses": "Paramètre|Valeur|Unité\nCharge de pointe|0.3|GW\nTaux d'actualisation|7|%",
    },
    "side by side": {
        "Data": """
Generators||||||Lines|||||Loads
Name|Node|Capacity|SRMC|FOR||From|To|Reactance|Limit||Node|MW
A|1|200|20|0.04||1|2|0.1|100||2|120
B|2|150|35.5|0.05||2|3|0.2|150||3|180
C|3|1200|60|0.1||1|3|0.125|80
"""
    },
    "side by side at different heights": {
        "Data": """
Name|Node|Capacity|SRMC|FOR
A|1|200|20|0.04||From|To|Reactance|Limit
B|2|150|35.5|0.05||1|2|0.1|100
C|3|1200|60|0.1||2|3|0.2|150
||||||1|3|0.125|80
Node|Demand
2|120
3|180
"""
    },
    "touching": {
        "Data": """
Name|Node|Capacity|SRMC|FOR|From|To|Reactance|Limit|Node|Demand
A|1|200|20|0.04|1|2|0.1|100|2|120
B|2|150|35.5|0.05|2|3|0.2|150|3|180
C|3|1200|60|0.1|1|3|0.125|80
"""
    },
    "stacked": {"Case": f"Units\n{PLAIN_UNITS}\n\nNetwork\n{PLAIN_LINES}\nDemand at peak\n{PLAIN_LOADS}"},
    "units above, and a spacer column": PLAIN
    | {
        "Gen": """
||kW||$/kWh|%
Unit|Bus|Max output||Marginal cost|Forced outage rate
A|1|200000||0.02|4
B|2|150000||0.0355|5
C|3|1200000||0.06|10
"""
    },
    "costs on another sheet": PLAIN
    | {
        "Gen": "Unit|Bus|Pmax (MW)|Fuel\nA|1|200|Coal\nB|2|150|Gas\nC|3|1200|Gas",
        "Performance": "Unit|Heat rate (GJ/MWh)|VOM|FOR %\nc|11|5|10\nA|9|2|4\nB|7|0.5|5",
        "Prices": "Fuel|Price ($/GJ)\nCoal|2\nGas|5",
    },
    "per unit": {
        "System": "Base MVA|50",
        "Gen": "id|bus|Pmax [pu]|c1|c2|EFOR\nA|1|4|18|0.01|4\nB|2|3|35.5|0|5\nC|3|24|60|0|10",
        "Branch": "fbus|tbus|x|rateA (p.u.)|status\n1|2|0.1|2|1\n2|3|0.2|3|1\n1|3|0.125|1.6|1\n1|3|1|1|0",
        "Bus": "bus_i|Pd (p.u.)|Qd|Gs (MW)|baseKV\n1|0|0|0|230\n2|2.4|1|0|230\n3|3.5|1|5|230",
    },
    "headers down the side": PLAIN
    | {"Gen": "Name|A|B|C\nBus|1|2|3\nCapacity (MW)|200|150|1200\nCost ($/MWh)|20|35.5|60\nEFOR (%)|4|5|10"},
    "pages of a report": PLAIN
    | {
        "Gen": """
Generator|Bus|Capacity|Variable cost|Outage rate (%)
---|---|---|---|---
A|1|200 MW|$20.00|4
B|2|150 MW|$35.50|5
Subtotal||350 MW

Generator|Bus|Capacity|Variable cost|Outage rate (%)
C|3|1.2 GW|$60.00|10
Grand total||1550 MW
"""
    },
    "buses called by name": {
        "Buses": "Bus ID|Bus Name|kV\n1|Alder|230\n2|Birch|230\n3|Cedar|230",
        "Gen": PLAIN_UNITS.replace("|1|", "|Alder|").replace("|3|", "|Cedar|"),
        "Branch": "From|To|X (ohm)|Rating\n1|Birch|52.9|100\n2|3|105.8|150\n1|3|66.125|80",
        "Demand": "Customer name|Name|Bus|Load (MW)\nx|Town|2|100\ny|Mill|Birch|20\nz|City|3|180",
    },
    "snake case": {
        "generators": """
gen_id|bus_id|capacity_mw|marginal_cost_usd_per_mwh|forced_outage_rate_pct
A|1|200|20|4
B|2|150|35.5|5
C|3|1200|60|10
""",
        "lines": "from_node|to_node|x_pu|s_nom\n1|2|0.1|100\n2|3|0.2|150\n1|3|0.125|80",
        "loads": "node|peak_load_kw\n2|120000\n3|180000",
    },
    "hours down, one column a bus": PLAIN | {"Demand": "Hour|Bus 2|Bus 3|Total\n1|60|90|150\n2|120|180|300"},
    "hours across": PLAIN | {"Demand": "Bus|H1|H2|H3|H4\n2|60|120|80|100\n3|90|180|120|150"},
    "one row for each hour and bus": PLAIN
    | {"Demand": "Hour|Bus|Load\n" + "\n".join(f"{h}|2|{40 * h}\n{h}|3|{60 * h}" for h in (1, 2, 3))},
    "system load across, times shares": PLAIN
    | {"Demand": "Hour|1|2|3|4|5\nSystem load (MW)|100|300|200|250|220\n\nBus|Share\n2|0.4\n3|0.6"},
}


def assert_is_the_system(outcome):
    case = outcome.case
    units = [
        (u["bus"], u["capacity_mw"], u["marginal_cost"], u["outage_rate"]) for u in case.records("units")
    ]
    lines = [(x["from_bus"], x["to_bus"], x["susceptance"], x["capacity_mw"]) for x in case.records("lines")]
    loads = [(load["bus"], load["peak_mw"]) for load in case.records("loads")]
    assert units == [pytest.approx(row) for row in UNITS]
    assert lines == [pytest.approx(row) for row in LINES]
    assert loads == [pytest.approx(row) for row in LOADS]
    assert said(outcome, "error") == ""


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(tmp_path, name):
    assert_is_the_system(imported(xlsx(tmp_path / "case.xlsx", LAYOUTS[name])))


@pytest.mark.parametrize("name", ["spanish", "german", "side by side", "stacked"])
@pytest.mark.parametrize(("write", "file"), [(xls, "case.xls"), (ods, "case.ods"), (csvs, "case")])
def test_layout_in_other_formats(tmp_path, name, write, file):
    assert_is_the_system(imported(write(tmp_path / file, LAYOUTS[name])))


def test_merged_headers_and_cells(tmp_path):
    units = """
Fleet of 2026
Unit|Bus|Capacity||Fuel||Heat rate|EFOR
||Min|Max|Type|Price||
||MW|MW||$/MMBtu|MMBtu/MWh|%
A|1|50|200|Coal|2|10|4
B|2|50|150|Gas|5|7.1|5
C|3|50|1200|||12|10
"""
    lines = "Bus||X|Rating\nFrom|To\n1|2|0.1|100\n2|3|0.2|150\n1||0.125|80"
    merged = [
        *(("Gen", area) for area in ("A1:H1", "A2:A4", "B2:B4", "C2:D2", "E2:F2", "G2:G3", "E6:E7", "F6:F7")),
        *(("Branch", area) for area in ("A1:B1", "C1:C2", "D1:D2", "B4:B5")),
    ]
    assert_is_the_system(imported(xlsx(tmp_path / "a.xlsx", PLAIN | {"Gen": units, "Branch": lines}, merged)))


def test_what_is_left_out_is_listed(tmp_path):
    text = said(imported(xlsx(tmp_path / "a.xlsx", LAYOUTS["american"])))
    for expected in (
        "left out: Old",
        "Total rows are skipped: 11",
        "Rate B (MVA)",
        "line charging",
        "A6 (9)",
    ):
        assert expected in text
    assert "sheet Cover" in text


def test_hidden_sheet_gives_way_to_a_visible_one(tmp_path):
    sheets = PLAIN | {"Old units": "Name|Bus|Pmax|Cost\nZ|1|5|5"}
    outcome = imported(xlsx(tmp_path / "a.xlsx", sheets, hidden=["Old units", "Demand"]))
    assert_is_the_system(outcome)
    assert "Old units is not imported: its sheet is hidden" in said(outcome, "warning")


def test_a_plant_may_be_called_total(tmp_path):
    units = table(PLAIN_UNITS)
    units[3][0] = "Total Energies 1"
    assert_is_the_system(imported(xlsx(tmp_path / "a.xlsx", PLAIN | {"Gen": units})))
