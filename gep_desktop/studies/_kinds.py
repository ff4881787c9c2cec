"""The studies on offer. Each is a sweep with some choices already made."""

from dataclasses import dataclass

from gep_desktop.case import Case
from gep_desktop.results import Ignored, Parameter, Sweep
from gep_desktop.studies._parameters import PARAMETERS, candidates_with
from gep_desktop.studies._ranges import Range, proposed_range


@dataclass(frozen=True)
class StudyKind:
    title: str
    help: str
    usual: tuple[Parameter, ...]
    """It starts with the first of these that the case has."""
    ignoring: Ignored | None = None

    def parameters(self, case: Case) -> list[Parameter]:
        """What it can vary in this case, the usual first."""
        if self is RISK:
            return ["risk_weight"]
        keys = dict.fromkeys((*self.usual, *PARAMETERS))
        del keys["risk_weight"]
        return [key for key in keys if not PARAMETERS[key].tables or candidates_with(case, key)]

    def proposed_range(self, parameter: Parameter, present: float | None) -> Range:
        """A year of hours is slow to solve, so that study starts with the case as it is."""
        if self is HOURS and present is not None:
            return (present, present, 1)
        return proposed_range(parameter, present)


SWEEP = StudyKind(
    "Profit sweep", "The best plan and its expected profit at each value.", ("marginal_cost", "turbines")
)
FAILURES = StudyKind(
    "Failure study",
    "What is lost by planning as if units and lines never failed.",
    ("marginal_cost", "turbines"),
    "failures",
)
WIND = StudyKind(
    "Wind study",
    "What is lost by planning as if the sites' winds were unrelated.",
    ("turbines", "marginal_cost"),
    "correlation",
)
HOURS = StudyKind(
    "Hourly study",
    "What is lost by planning on load blocks and independent wind in place of real hours.",
    ("load_growth",),
    "hours",
)
RISK = StudyKind(
    "Risk frontier",
    "The expected profit given up for a better result in the worst futures.",
    ("risk_weight",),
)
KINDS = (SWEEP, FAILURES, WIND, HOURS, RISK)


def kind_of(sweep: Sweep) -> StudyKind:
    if sweep.ignoring:
        return next(kind for kind in KINDS if kind.ignoring == sweep.ignoring)
    return RISK if sweep.parameter == "risk_weight" else SWEEP


def describe_sweep(sweep: Sweep) -> str:
    spec = PARAMETERS[sweep.parameter]
    first, last = sweep.values[0], sweep.values[-1]
    span = spec.spell(last) if first == last else f"{first:,.10g} to {spec.spell(last)}"
    if sweep.ignoring == "hours" and first == last and not sweep.candidate:
        return f"{HOURS.title} at {spec.label.lower()} {span}"
    whose = f" of {sweep.candidate}" if sweep.candidate else ""
    return f"{kind_of(sweep).title}: {spec.label.lower()}{whose}, {span.removesuffix(' turbines')}"
