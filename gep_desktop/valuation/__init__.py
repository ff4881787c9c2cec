"""What a portfolio or a plan earns: its markets, cleared in batches, and the explanation of the result."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.valuation._appraisal import result_of
    from gep_desktop.valuation._batch import HAIR, Batch, Holding, Offers
    from gep_desktop.valuation._cache import VALUATIONS, PackedCase
    from gep_desktop.valuation._evaluate import appraise, evaluate, prepare
    from gep_desktop.valuation._explanation import cautions
    from gep_desktop.valuation._inspect import inspect_market
    from gep_desktop.valuation._markets import Markets, Period
    from gep_desktop.valuation._pricing import Pricing, Request, Valuation
    from gep_desktop.valuation._starts import batch_of, starting_library
else:
    __getattr__ = lazy_face(globals())
