"""One spelling of money and shares for the window, the terminal and reports."""


def millions(dollars: float, digits: int = 3) -> str:
    # Adding 0.0 turns a rounded -0.0 into 0.0.
    return f"{round(dollars / 1e6, digits) + 0.0:,.{digits}f} M$"


def percent(share: float, digits: int = 1) -> str:
    return f"{round(100 * share, digits) + 0.0:,.{digits}f} %"
