"""An operation with a merit order and a battery, made without the engine."""

import numpy as np

from gep_desktop.results import Operation, PlantHours


def operation(days=20):
    hour = np.arange(24 * days)
    chance = np.random.default_rng(1)
    load = 900 + 250 * np.sin((hour % 24 - 11) / 24 * 2 * np.pi) + 150 * np.sin(hour / len(hour) * np.pi)
    sun = 400 * np.sin((hour % 24 - 6) / 12 * np.pi).clip(min=0)
    wind = chance.uniform(0, 200, days).repeat(24)
    battery = np.select([np.isin(hour % 24, (10, 11, 12)), np.isin(hour % 24, (18, 19, 20))], [-100.0, 100.0])
    rest = load - sun - wind - battery - 200
    coal, gas, shed = rest.clip(max=400), (rest - 400).clip(0, 450), (rest - 850).clip(min=0)
    price = np.where(shed > 0, 1000, 15 + gas / 10)
    outputs = {"Gas": gas, "Solar": sun, "Nuclear": np.full(len(hour), 200.0), "Coal": coal, "Wind": wind}
    plant = [PlantHours(f"{group} 1", "A", group, False, False, mw, mw) for group, mw in outputs.items()]
    plant.append(
        PlantHours("Battery", "B", "Storage", True, True, np.abs(battery), battery, -battery.cumsum())
    )
    names = tuple(str(np.datetime64("2020-01-01") + day) for day in range(days))
    prices = np.c_[price, price + 5]
    return Operation(
        1,
        0,
        names,
        np.ones(days),
        np.arange(days + 1) * 24,
        ("A", "B"),
        prices,
        price,
        load,
        shed,
        tuple(plant),
    )
