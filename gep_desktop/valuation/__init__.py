"""What a portfolio or a plan earns: its markets, cleared in batches, and the explanation of the result."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.valuation._appraisal import result_of
    from gep_desktop.valuation._batches import Job, batches, run_jobs
    from gep_desktop.valuation._cautions import cautions
    from gep_desktop.valuation._draws import Sample, sample_paths
    from gep_desktop.valuation._evaluate import appraise, compiled, evaluate, prepare, without_answer
    from gep_desktop.valuation._inspect import hourly_operation, inspect_market
    from gep_desktop.valuation._markets import Markets, Period
    from gep_desktop.valuation._pricing import Pricer, YearFigures
    from gep_desktop.valuation._representative_days import (
        RepresentativeDays,
        reduce_to_days,
        representative_days,
    )
    from gep_desktop.valuation._screen import Screen
else:
    __getattr__ = lazy_face(globals())
