"""Has PyPSA and pandapower write the networks here, and records their own answers. Needs both installed."""

import json
from pathlib import Path

import numpy as np
import pandapower as pp
import pandas as pd
import pypsa

HERE = Path(__file__).parent


def pypsa_network():
    """Eight snapshots of three hours, with one of each component that is read."""
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-06-01", periods=8, freq="3h"))
    n.snapshot_weightings.loc[:, :] = 3.0
    for name, kv in (("North", 380), ("East", 380), ("South", 380), ("Town", 110), ("Isle", 110)):
        n.add("Bus", name, v_nom=kv)
    n.add("Bus", "Gas", carrier="gas")
    n.add("Bus", "Cells", carrier="battery")
    kind = "Al/St 240/40 4-bundle 380.0"
    n.add(
        "Line",
        "NE",
        bus0="North",
        bus1="East",
        type=kind,
        length=120,
        num_parallel=2,
        s_nom=300,
        s_max_pu=0.7,
    )
    n.add("Line", "ES", bus0="East", bus1="South", x=22, s_nom=400)
    n.add("Line", "NS", bus0="North", bus1="South", x=35, s_nom=150)
    n.add("Line", "Old", bus0="North", bus1="South", x=5, s_nom=900, active=False)
    n.add("Transformer", "T1", bus0="South", bus1="Town", type="160 MVA 380/110 kV", tap_position=3)
    n.add("Transformer", "T2", bus0="East", bus1="Town", x=0.11, s_nom=90, tap_ratio=0.97, phase_shift=2)
    n.add("Link", "Cable", bus0="Town", bus1="Isle", p_nom=50, p_min_pu=-0.8, p_max_pu=0.8)
    n.add("Generator", "Coal", bus="North", p_nom=600, p_max_pu=0.9, marginal_cost=21, carrier="coal")
    n.add("Generator", "Oil", bus="Town", p_nom=300, marginal_cost=140, carrier="oil")
    n.add("Generator", "Diesel", bus="Isle", p_nom=60, marginal_cost=190, carrier="oil")
    wind, sun = [0.9, 0.8, 0.5, 0.2, 0.1, 0.1, 0.4, 0.7], [0, 0, 0.3, 0.8, 0.9, 0.5, 0.1, 0]
    n.add("Generator", "Wind", bus="Isle", p_nom=120, p_max_pu=wind, marginal_cost=1, carrier="onwind")
    n.add("Generator", "Sun", bus="South", p_nom=150, p_max_pu=sun, carrier="solar")
    n.add("Generator", "Well", bus="Gas", p_nom=9000, marginal_cost=30, carrier="gas")
    n.add("Link", "CCGT", bus0="Gas", bus1="South", p_nom=200, efficiency=0.55, marginal_cost=2)
    shape = np.array([0.5, 0.45, 0.7, 0.9, 0.95, 0.9, 1, 0.7])
    n.add("Load", "Homes", bus="Town", p_set=210 * shape)
    n.add("Load", "Works", bus="Town", p_set=30)
    n.add("Load", "City", bus="South", p_set=420 * shape[::-1])
    n.add("Load", "Quay", bus="Isle", p_set=70 * shape)
    cyclic = {"cyclic_state_of_charge": True}
    pumps = {"efficiency_store": 0.85, "efficiency_dispatch": 0.9, "max_hours": 4, "marginal_cost": 2}
    n.add("StorageUnit", "Pumps", bus="Town", p_nom=30, **pumps, **cyclic)
    dam = {"p_min_pu": 0, "efficiency_dispatch": 0.9, "max_hours": 500, "inflow": 10 * shape}
    n.add("StorageUnit", "Dam", bus="South", p_nom=40, carrier="hydro", **dam, **cyclic)
    n.add("Store", "Battery", bus="Cells", e_nom=50, e_cyclic=True)
    n.add("Link", "Charger", bus0="Isle", bus1="Cells", p_nom=19, efficiency=0.9)
    n.add("Link", "Discharger", bus0="Cells", bus1="Isle", p_nom=20, efficiency=0.95)
    n.export_to_csv_folder(HERE / "pypsa")
    n.export_to_excel(HERE / "pypsa.xlsx")
    n.optimize()
    return {"version": pypsa.__version__, "cost_of_the_day": n.objective}


def pandapower_network():
    """Meshed through every kind of branch, with taps, so that each reactance and angle moves the flows."""
    net = pp.create_empty_network(sn_mva=10)
    a, b, c, c2, d, e, f, dead = (pp.create_bus(net, kv) for kv in (110, 110, 110, 110, 20, 20, 10, 110))
    net.bus.loc[dead, "in_service"] = False
    kind, full = "149-AL1/24-ST1A 110.0", {"max_loading_percent": 100}
    pp.create_line(net, a, b, 20, kind, name="AB", parallel=2, df=0.9, max_loading_percent=80)
    pp.create_line(net, b, c, 15, kind, name="BC", **full)
    pp.create_line(net, a, c, 40, kind, name="AC", **full)
    pp.create_switch(net, a, pp.create_line(net, a, c2, 5, kind, name="Spare", **full), "l", closed=False)
    pp.create_switch(net, c, c2, "b")
    pp.create_switch(net, a, b, "b", closed=False)
    pp.create_line_from_parameters(net, d, e, 4, 0.1, 0.12, 0, 0.9, name="DE", **full)
    pp.create_impedance(net, a, c2, 0.001, 0.09, 50, name="Equivalent")
    tap = {"tap_neutral": 0, "tap_step_percent": 1.5, "tap_changer_type": "Ratio"}
    two = pp.create_transformer_from_parameters
    two(net, b, d, 40, 115, 21, 0.3, 12, 0, 0, 150, "lv", tap_pos=-2, name="T1", **tap, **full)
    ideal = {"tap_neutral": 0, "tap_step_degree": 0.5, "tap_changer_type": "Ideal", "tap_pos": 3}
    two(net, a, e, 25, 110, 20, 0.4, 11, 0, 0, 150, "hv", name="T2", **ideal, **full)
    sizes = (110, 21, 10, 63, 25, 38, 10.4, 9.0, 12.5, 0.28, 0.32, 0.35, 0, 0, 150, 150, "mv")
    pp.create_transformer3w_from_parameters(net, c2, e, f, *sizes, tap_pos=2, name="T3", **tap, **full)
    pp.create_load(net, d, 50, scaling=0.8)
    pp.create_load(net, f, 12)
    pp.create_load(net, c2, 30)
    pp.create_load(net, dead, 7)
    pp.create_load(net, c, 99, in_service=False)
    pp.create_ward(net, b, 4, 0, 1, 0)
    pp.create_sgen(net, e, 10, scaling=0.5, name="Roofs")
    grid = pp.create_ext_grid(net, a, name="Grid")
    unit = pp.create_gen(net, c, 20, min_p_mw=0, max_p_mw=40, controllable=True, name="Unit")
    pp.create_poly_cost(net, grid, "ext_grid", 50)
    pp.create_pwl_cost(net, unit, "gen", [[0, 10, 20], [10, 40, 60]])
    pp.to_json(net, str(HERE / "pandapower.json"))
    pp.to_excel(net, str(HERE / "pandapower.xlsx"))
    pp.rundcpp(net)
    flows = dict(zip(net.line.name, net.res_line.p_from_mw, strict=True))
    flows |= dict(zip(net.trafo.name, net.res_trafo.p_hv_mw, strict=True))
    flows |= {f"T3 {side}": net.res_trafo3w[f"p_{side}_mw"][0] for side in ("hv", "mv", "lv")}
    flows["Equivalent"] = net.res_impedance.p_from_mw[0]
    return {"version": pp.__version__, "flows": flows, "grid_mw": net.res_ext_grid.p_mw[0]}


if __name__ == "__main__":
    answers = {"pypsa": pypsa_network(), "pandapower": pandapower_network()}
    (HERE / "answers.json").write_text(json.dumps(answers, indent=1) + "\n")
