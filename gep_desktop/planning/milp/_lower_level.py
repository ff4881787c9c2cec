"""One market's optimality conditions: the lower level of the paper's single-level MILP.

Equation numbers are those of Pineda, Morales, Ding and Østergaard. Their duals of upper bounds are negative;
here each is turned into a rent >= 0. The dual of a lower bound appears only as the slack of its equation, so
those equations are inequalities. Their market is one hour. Storage and energy limits make it a day.
"""

import math

from gep_desktop.planning.milp._coefficients import Circuit, MarketData
from gep_desktop.planning.milp._plant_terms import Terms, add_plant
from gep_desktop.planning.solver import Expression, pyo


def add_market(market: pyo.Block, data: MarketData) -> None:
    """Gives the block `cost` and `profit`, in the market's own money."""
    add_variables(market, data)
    terms = [add_plant(market, plant, len(data.load)) for plant in data.plants]
    rents = [linearise_new_rent(market, own) for own in terms]
    for hour in range(len(data.load)):
        balance_buses(market, data, terms, hour)
        limit_flows(market, data, hour)
        price_angles(market, data, hour)
    equate_objectives(market, data, terms, rents)
    define_profit(market, terms, rents)
    bound_profit_by_savings(market, data)


def add_variables(market: pyo.Block, data: MarketData) -> None:
    """(4o)  δ = 0 at one bus of each island;  (5h, 5i)  signs"""
    hours, buses = range(len(data.load)), range(len(data.load[0]))
    limits = [(k, direction) for k, line in enumerate(data.lines) for direction in line.directions]
    market.angle = pyo.Var(
        hours, buses, bounds=lambda _, t, n: (0, 0) if n in data.reference_buses else (None, None)
    )
    market.price = pyo.Var(hours, buses, bounds=lambda _, t, n: (None, data.highest_price[t][n]))
    market.congestion = pyo.Var(hours, limits, bounds=(0, None))
    market.quantities = pyo.VarList()
    market.equations = pyo.ConstraintList()


def _flow(market: pyo.Block, line: Circuit, hour: int) -> Expression:
    angle = market.angle
    return (
        line.susceptance * angle[hour, line.from_bus]
        - line.susceptance * angle[hour, line.to_bus]
        + line.shift
    )


def balance_buses(market: pyo.Block, data: MarketData, terms: list[Terms], hour: int) -> None:
    """(4m)  sum P + sum P' + shed - sum_m B (δ_n - δ_m) = L  : λ"""
    supply: list[list[Expression]] = [[] for _ in data.load[hour]]
    for own in terms:
        for bus, injection in own.injections[hour]:
            supply[bus].append(injection)
    for line in data.lines:
        flow = _flow(market, line, hour)
        supply[line.from_bus].append(-flow)
        supply[line.to_bus].append(flow)
    for injections, load in zip(supply, data.load[hour], strict=True):
        if injections:
            market.equations.add(sum(injections) == load)


def limit_flows(market: pyo.Block, data: MarketData, hour: int) -> None:
    """(4n)  -F <= B (δ_n - δ_m) <= F  : θ"""
    for line in data.lines:
        if line.directions:
            lowest, highest = (way * line.limit if way in line.directions else None for way in (-1, 1))
            market.equations.add((lowest, _flow(market, line, hour), highest))


def _flow_dual(market: pyo.Block, k: int, line: Circuit, hour: int) -> Expression:
    spread = market.price[hour, line.from_bus] - market.price[hour, line.to_bus]
    return spread + sum(direction * market.congestion[hour, k, direction] for direction in line.directions)


def price_angles(market: pyo.Block, data: MarketData, hour: int) -> None:
    """(5g)  sum_m B (λ_n - λ_m + θ_nm - θ_mn) = 0 over lines in service; ξ frees the reference bus"""
    terms: list[list[Expression]] = [[] for _ in data.load[hour]]
    for k, line in enumerate(data.lines):
        dual = _flow_dual(market, k, line, hour)
        terms[line.from_bus].append(line.susceptance * dual)
        terms[line.to_bus].append(-line.susceptance * dual)
    for bus, around in enumerate(terms):
        if bus not in data.reference_buses:
            market.equations.add(sum(around) == 0)


def linearise_new_rent(market: pyo.Block, terms: Terms) -> Expression:
    """(Appendix)  z >= rent - M (1 - û), z >= 0. Returns the rent of all the plant's units.

    Strong duality cannot hold with z above û rent, so the appendix's other two bounds are not needed.
    """
    plant = terms.plant
    if plant.built is None:
        return terms.rent
    earned = []
    for built in plant.built.values():
        earned.append(built_rent := market.quantities.add())
        built_rent.setlb(0)
        market.equations.add(
            terms.rent / plant.size - built_rent + plant.most_rent * built <= plant.most_rent
        )
    return plant.size * sum(earned)


def equate_objectives(
    market: pyo.Block, data: MarketData, terms: list[Terms], rents: list[Expression]
) -> None:
    """(4g, 5j)  sum C P = sum λ L - sum rent capacity - sum θ F. Weak duality gives the other direction."""
    market.cost = pyo.Expression(expr=sum(own.cost for own in terms))
    paid = sum(data.load[t][n] * price for (t, n), price in market.price.items())
    congestion = sum(data.lines[k].limit * dual for (_, k, _), dual in market.congestion.items())
    shifts = sum(
        line.shift * _flow_dual(market, k, line, hour)
        for k, line in enumerate(data.lines)
        if line.shift
        for hour in range(len(data.load))
    )
    market.equations.add(
        market.cost <= paid - sum(rents) - congestion + shifts + market.model().duality_slack
    )


def define_profit(market: pyo.Block, terms: list[Terms], rents: list[Expression]) -> None:
    """(4f, Appendix)  Π = sum (λ - C) P = sum rent x available capacity, over the company's plant"""
    market.profit = pyo.Expression(
        expr=sum(rent for own, rent in zip(terms, rents, strict=True) if own.plant.company)
    )


def bound_profit_by_savings(market: pyo.Block, data: MarketData) -> None:
    """Π <= cost without the company's plant - cost. Not in the paper: it only tightens the relaxation."""
    if data.plants and math.isfinite(data.cost_without_company):
        market.equations.add(market.profit + market.cost <= data.cost_without_company)
