"""What a run is asked and what it returns. Plain data, light to import."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.results._control import METHODS, Cancelled, Method, Monitor, Options, Progress
    from gep_desktop.results._figures import (
        COST_PER_KW,
        ENERGY,
        FACTOR,
        MONEY,
        NUMBER,
        POWER,
        PRICE,
        PROBABILITY,
        SHARE,
        TEXT,
        WHOLE,
        YEAR,
        Figures,
        Unit,
        Value,
        ratio,
        with_unit,
    )
    from gep_desktop.results._finance import CashYear, Finance, FixedCost, Purchase
    from gep_desktop.results._operation import Operation, PlantHours
    from gep_desktop.results._plan import Build, Plan
    from gep_desktop.results._result import (
        AssetYear,
        CaseSize,
        DaysSearched,
        Dispatch,
        Explanation,
        FutureResult,
        LineYear,
        MarketKey,
        MarketLabels,
        MarketSnapshot,
        OutageShare,
        PriceDuration,
        RankedPlan,
        Result,
        SampledEstimate,
        Status,
        YearResult,
    )
    from gep_desktop.results._review import ALL_TESTS, BreakEven, Earnings, Entry, Review, Swing, Test, Trial
    from gep_desktop.results._study import Ignored, Parameter, Study, Sweep, SweepPoint, SystemView
else:
    __getattr__ = lazy_face(globals())
