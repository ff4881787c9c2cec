"""A windowed program may start with no standard streams."""

import os
import sys


def ensure_streams() -> None:
    """Points missing streams at the null device.

    Pyomo fails when `sys.stdout` is None. It also redirects descriptors 1 and 2, which would ruin
    any file or pipe that had been given those numbers.
    """
    for name, number, mode in (("stdin", 0, "r"), ("stdout", 1, "w"), ("stderr", 2, "w")):
        if not _works(number):
            _point_at_null(number)
        stream = getattr(sys, name)
        if stream is None or stream.closed:
            setattr(sys, name, os.fdopen(number, mode, encoding="utf-8", errors="replace", closefd=False))


def _works(descriptor: int) -> bool:
    """After a double click, Microsoft's runtime has descriptors 0 to 2 open with no handle behind them."""
    try:
        os.fstat(descriptor)
    except OSError:
        return False
    return True


def _point_at_null(descriptor: int) -> None:
    null = os.open(os.devnull, os.O_RDWR)
    if null == descriptor:
        os.set_inheritable(null, True)
    else:
        os.dup2(null, descriptor)
        os.close(null)
