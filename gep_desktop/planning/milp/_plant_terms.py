"""Each kind of plant's own part of a market's optimality conditions: its limits, and their duals."""

from dataclasses import dataclass

from gep_desktop.market import Kind
from gep_desktop.planning.milp._coefficients import Plant
from gep_desktop.planning.solver import Expression, pyo


@dataclass
class Terms:
    """What a plant adds to the equations that the whole market shares."""

    plant: Plant
    injections: list[list[tuple[int, Expression]]]
    """By hour: buses, and what it puts in at each."""
    cost: Expression = 0.0
    rent: Expression = 0.0
    """Each of its limits times that limit's dual. For a candidate, those of one unit."""


def add_plant(market: pyo.Block, plant: Plant, hours: int) -> Terms:
    terms = Terms(plant, [[] for _ in range(hours)])
    if plant.kind == Kind.LINK:
        _add_link(market, terms)
        return terms
    water = 0.0 if plant.energy_limit is None else _positive(market)
    outputs = (_add_store if plant.kind == Kind.STORE else _add_offers)(market, terms, water)
    if plant.energy_limit is not None:
        _limit(market, terms, sum(outputs), plant.energy_limit, water)
    return terms


def _positive(market: pyo.Block, most: float | None = None) -> pyo.Var:
    variable = market.quantities.add()
    variable.bounds = 0, most
    return variable


def _limit(market: pyo.Block, terms: Terms, quantity: Expression, most: float, dual: pyo.Var) -> None:
    """(4h, 4j, 4k)  P <= capacity;  (4i, 4l)  P' <= capacity sum û

    One P' for each place, so the balance needs no product û P'.
    """
    terms.rent += most * dual
    if terms.plant.built is not None:
        market.equations.add(quantity <= sum(most * built for built in terms.plant.built.values()))
    elif quantity.is_variable_type():
        quantity.setub(min(most, most if quantity.ub is None else quantity.ub))
    else:
        market.equations.add(quantity <= most)


def _add_offers(market: pyo.Block, terms: Terms, water: Expression) -> list[Expression]:
    """(5b - 5f)  λ_n - rent - water <= C, for units, shedding and wind alike.

    Water is an energy limit's dual.
    """
    plant, outputs = terms.plant, []
    alone = plant.built is not None and len(plant.offers) == 1 and plant.energy_limit is None
    for hour, cost, capacity in plant.offers:
        output, rent = (
            _positive(market),
            _positive(market, plant.most_rent * plant.size / capacity if alone and capacity else None),
        )
        _limit(market, terms, output, capacity, rent)
        market.equations.add(market.price[hour, plant.bus] - rent - water <= cost)
        terms.injections[hour].append((plant.bus, output))
        terms.cost += cost * output
        outputs.append(output)
    return outputs


def _add_store(market: pyo.Block, terms: Terms, water: Expression) -> list[Expression]:
    """level_t = level_t-1 + η charge - discharge  : worth_t, round the day;  charge + discharge <= Power

    λ - worth - rent <= C;  η worth - λ - rent <= 0;  worth_t+1 - worth_t - the level's rent <= 0
    """
    plant, outputs = terms.plant, []
    levels, worths = (
        [_positive(market) for _ in plant.offers],
        [market.quantities.add() for _ in plant.offers],
    )
    for hour, cost, power in plant.offers:
        discharge, charge, power_rent, level_rent = (_positive(market) for _ in range(4))
        price, worth = market.price[hour, plant.bus], worths[hour]
        _limit(market, terms, charge + discharge, power, power_rent)
        _limit(market, terms, levels[hour], plant.stores, level_rent)
        market.equations.add(levels[hour] == levels[hour - 1] + plant.efficiency * charge - discharge)
        market.equations.add(price - worth - power_rent - water <= cost)
        market.equations.add(plant.efficiency * worth - price - power_rent <= 0)
        market.equations.add(worths[(hour + 1) % len(worths)] - worth - level_rent <= 0)
        terms.injections[hour].append((plant.bus, discharge - charge))
        terms.cost += cost * discharge
        outputs.append(discharge)
    return outputs


def _add_link(market: pyo.Block, terms: Terms) -> None:
    """|flow| <= capacity;  |λ_to - λ_from| <= rent"""
    plant = terms.plant
    for hour, _, capacity in plant.offers:
        flow, rent = market.quantities.add(), _positive(market)
        flow.bounds = -capacity, capacity
        spread = market.price[hour, plant.bus] - market.price[hour, plant.to_bus]
        market.equations.add(spread <= rent)
        market.equations.add(-spread <= rent)
        terms.injections[hour] += [(plant.bus, flow), (plant.to_bus, -flow)]
        terms.rent += capacity * rent
