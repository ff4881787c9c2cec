"""One market's optimality conditions: the lower level of the paper's single-level MILP.

Equation numbers are those of Pineda, Morales, Ding and Østergaard. Their duals of upper bounds are
negative; here each is turned into a rent >= 0. The dual of a lower bound appears only as the slack
of its equation, so those equations are inequalities.
"""

from gep_desktop.planning.milp._coefficients import Circuit, MarketData
from gep_desktop.planning.solver import Expression, pyo


def add_market(market: pyo.Block, data: MarketData) -> None:
    """Gives the block `cost` and `profit`, in dollars an hour."""
    add_variables(market, data)
    limit_new_dispatch(market, data)
    balance_buses(market, data)
    limit_flows(market, data)
    price_offers(market, data)
    price_angles(market, data)
    linearise_new_rents(market, data)
    equate_objectives(market, data)
    define_profit(market, data)
    bound_profit_by_savings(market, data)


def add_variables(market: pyo.Block, data: MarketData) -> None:
    """(4h, 4j, 4k)  0 <= P <= capacity;  (4o)  δ = 0 at one bus of each island;  (5h, 5i)  signs"""
    buses, offers, new = (range(len(part)) for part in (data.load_mw, data.offers, data.new))
    limits = [(k, direction) for k, line in enumerate(data.lines) for direction in line.directions]
    market.dispatch = pyo.Var(offers, bounds=lambda _, j: (0, data.offers[j].capacity_mw))
    market.new_dispatch = pyo.Var(new, bounds=(0, None))
    market.angle = pyo.Var(buses, bounds=lambda _, n: (0, 0) if n in data.reference_buses else (None, None))
    market.price = pyo.Var(buses, bounds=lambda _, n: (None, data.highest_price[n]))
    market.rent = pyo.Var(offers, bounds=(0, None))
    market.new_rent = pyo.Var(new, bounds=lambda _, p: (0, data.new[p].most_rent))
    market.built_rent = pyo.Var([(p, slot) for p in new for slot in data.new[p].built], bounds=(0, None))
    market.congestion = pyo.Var(limits, bounds=(0, None))
    market.equations = pyo.ConstraintList()


def _flow(market: pyo.Block, line: Circuit) -> Expression:
    return (
        line.susceptance * market.angle[line.from_bus]
        - line.susceptance * market.angle[line.to_bus]
        + line.shift_mw
    )


def limit_new_dispatch(market: pyo.Block, data: MarketData) -> None:
    """(4i, 4l)  P' <= capacity sum û

    One P' for each place, so the balance needs no product û P'.
    """
    for p, offer in enumerate(data.new):
        market.equations.add(
            market.new_dispatch[p] <= sum(offer.unit_mw * built for built in offer.built.values())
        )


def balance_buses(market: pyo.Block, data: MarketData) -> None:
    """(4m)  sum P + sum P' + shed - sum_m B (δ_n - δ_m) = L  : λ"""
    supply: list[list[Expression]] = [[] for _ in data.load_mw]
    for j, offer in enumerate(data.offers):
        supply[offer.bus].append(market.dispatch[j])
    for p, new in enumerate(data.new):
        supply[new.bus].append(market.new_dispatch[p])
    for line in data.lines:
        flow = _flow(market, line)
        supply[line.from_bus].append(-flow)
        supply[line.to_bus].append(flow)
    for terms, load_mw in zip(supply, data.load_mw, strict=True):
        if terms:
            market.equations.add(sum(terms) == load_mw)


def limit_flows(market: pyo.Block, data: MarketData) -> None:
    """(4n)  -F <= B (δ_n - δ_m) <= F  : θ"""
    for line in data.lines:
        if line.directions:
            lowest, highest = (way * line.limit_mw if way in line.directions else None for way in (-1, 1))
            market.equations.add((lowest, _flow(market, line), highest))


def price_offers(market: pyo.Block, data: MarketData) -> None:
    """(5b - 5f)  λ_n - rent <= C, for units, shedding and wind alike"""
    for j, offer in enumerate(data.offers):
        market.equations.add(market.price[offer.bus] - market.rent[j] <= offer.cost)
    for p, new in enumerate(data.new):
        market.equations.add(market.price[new.bus] - market.new_rent[p] <= new.cost)


def _flow_dual(market: pyo.Block, k: int, line: Circuit) -> Expression:
    spread = market.price[line.from_bus] - market.price[line.to_bus]
    return spread + sum(direction * market.congestion[k, direction] for direction in line.directions)


def price_angles(market: pyo.Block, data: MarketData) -> None:
    """(5g)  sum_m B (λ_n - λ_m + θ_nm - θ_mn) = 0 over lines in service; ξ frees the reference bus"""
    terms: list[list[Expression]] = [[] for _ in data.load_mw]
    for k, line in enumerate(data.lines):
        dual = _flow_dual(market, k, line)
        terms[line.from_bus].append(line.susceptance * dual)
        terms[line.to_bus].append(-line.susceptance * dual)
    for bus, around in enumerate(terms):
        if bus not in data.reference_buses:
            market.equations.add(sum(around) == 0)


def linearise_new_rents(market: pyo.Block, data: MarketData) -> None:
    """(Appendix)  z >= rent - M (1 - û), z >= 0

    Strong duality cannot hold with z above û rent, so the appendix's other two bounds are not needed.
    """
    for (p, slot), built_rent in market.built_rent.items():
        offer = data.new[p]
        market.equations.add(
            market.new_rent[p] - built_rent + offer.most_rent * offer.built[slot] <= offer.most_rent
        )


def _new_profit(market: pyo.Block, data: MarketData) -> Expression:
    return sum(data.new[p].unit_mw * built_rent for (p, _), built_rent in market.built_rent.items())


def equate_objectives(market: pyo.Block, data: MarketData) -> None:
    """(4g, 5j)  sum C P = sum λ L - sum rent capacity - sum θ F. Weak duality gives the other direction."""
    market.cost = pyo.Expression(
        expr=sum(offer.cost * market.dispatch[j] for j, offer in enumerate(data.offers))
        + sum(new.cost * market.new_dispatch[p] for p, new in enumerate(data.new))
    )
    paid = sum(load_mw * market.price[n] for n, load_mw in enumerate(data.load_mw))
    rents = sum(offer.capacity_mw * market.rent[j] for j, offer in enumerate(data.offers))
    congestion = sum(data.lines[k].limit_mw * dual for (k, _), dual in market.congestion.items())
    shifts = sum(
        line.shift_mw * _flow_dual(market, k, line) for k, line in enumerate(data.lines) if line.shift_mw
    )
    market.equations.add(market.cost <= paid - rents - _new_profit(market, data) - congestion + shifts)


def define_profit(market: pyo.Block, data: MarketData) -> None:
    """(4f, Appendix)  Π = sum (λ - C) P = sum rent x available capacity, over the company's plant"""
    owned = sum(offer.owned_mw * market.rent[j] for j, offer in enumerate(data.offers) if offer.owned_mw)
    market.profit = pyo.Expression(expr=owned + _new_profit(market, data))


def bound_profit_by_savings(market: pyo.Block, data: MarketData) -> None:
    """Π <= cost without the company's plant - cost. Not in the paper: it only tightens the relaxation."""
    if data.offers or data.new:
        market.equations.add(market.profit + market.cost <= data.cost_without_company)
