"""What one unit's capital does to the cash flow, given its first year in service."""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.finance._terms import Terms, annuity_factor


@dataclass(frozen=True, eq=False)
class Schedule:
    """In dollars, undiscounted, for one unit."""

    capital: Floats
    """By year and placement, as is `depreciation`."""
    depreciation: Floats
    terminal_value: Floats
    """By placement, at the horizon's end. Operating cash that repeats comes on top."""

    def present_cost(self, terms: Terms) -> Floats:
        """By placement: capital, less the tax that depreciation saves, less the terminal value."""
        saved = terms.tax_rate * terms.at_end @ self.depreciation
        return terms.at_start @ self.capital - saved - terms.at_end[-1] * self.terminal_value


@dataclass(frozen=True, eq=False)
class Investments:
    """One unit at each placement."""

    capital: Floats
    """$ by placement. It is 0 where yearly payments replace it."""
    life: Floats
    """Years by placement, as is `lead_time`."""
    lead_time: Ints
    payments: Floats
    """$ by year and placement, for each unit standing. They are taxed like fixed O&M."""

    def schedule(self, terms: Terms, first_year: int) -> Schedule:
        """`first_year` is an index. Construction that would start before the horizon is paid at its start."""
        years = np.arange(terms.years)[:, None]
        age, years_left = years - first_year, np.maximum(self.life - terms.years + first_year, 0)
        return Schedule(
            capital=self.capital * (years == np.maximum(first_year - self.lead_time, 0)),
            depreciation=self.capital / self.life * np.clip(self.life - age, 0, 1) * (age >= 0),
            terminal_value=terminal_value_of(terms, self.capital, self.life, years_left)[1],
        )

    def standing_costs(self, terms: Terms) -> Floats:
        """By year and placement. Summed from a unit's first year on, they are its present cost.

        Each is what a year's delay would save, so some are negative.
        """
        from_year = np.array([self.schedule(terms, year).present_cost(terms) for year in range(terms.years)])
        return terms.operating_weights[:, None] * self.payments - np.diff(from_year, axis=0, append=0.0)


def terminal_value_of(
    terms: Terms, capital: Floats | float, life: Floats | float, years_left: Floats | float
) -> tuple[Floats, Floats]:
    """The annuity on plant's capital, and its terminal value apart from operating cash that repeats.

    Life left after the repeated years recovers its cost. Life that ends among them is bought again.
    """
    rate = terms.rate
    annuity = capital / annuity_factor(rate, life)
    recovered = annuity * (annuity_factor(rate, years_left) - annuity_factor(rate, terms.repeats))
    written_off = capital / life * annuity_factor(rate, np.minimum(years_left, terms.repeats))
    return annuity, (recovered + terms.tax_rate * written_off) * (terms.beyond_horizon != "nothing")
