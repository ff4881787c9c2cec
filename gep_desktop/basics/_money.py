"""One spelling of money and shares for the window, the terminal and reports."""

import math

_LEAST_BASE = 1000.0
_WIDEST_SHARE = 10.0


def millions(amount: float, digits: int = 3) -> str:
    # Adding 0.0 turns a rounded -0.0 into 0.0.
    return f"{round(amount / 1e6, digits) + 0.0:,.{digits}f} M$"


def dollars(amount: float) -> str:
    """To three figures or so, in the unit that suits its size."""
    if abs(amount) >= 1e5:
        return millions(amount, 2 if abs(amount) < 1e7 else 1 if abs(amount) < 1e8 else 0)
    return f"{round(float(f'{amount:.3g}')) + 0.0:,.0f} $"


def gap_text(bound: float, value: float) -> str:
    """How much better than `value` a plan could be: a share of it, or dollars where a share would mislead."""
    gap = max(bound - value, 0.0)
    if not math.isfinite(gap) or math.isnan(bound - value):
        return "unknown"
    if gap == 0:
        return percent(0.0)
    if abs(value) < _LEAST_BASE or gap > _WIDEST_SHARE * abs(value):
        return dollars(gap)
    share = gap / abs(value)
    # A gap that is open must not read as closed.
    return percent(share) if share >= 0.001 else percent(share, 3) if share >= 1e-5 else "under 0.001 %"


def percent(share: float, digits: int = 1) -> str:
    return f"{round(100 * share, digits) + 0.0:,.{digits}f} %"
