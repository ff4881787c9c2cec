"""A windowed program may start with no standard streams."""

import os
import sys


def ensure_streams() -> None:
    """Points missing streams at the null device.

    Pyomo fails when `sys.stdout` is None. It also redirects descriptors 1 and 2, which would ruin
    any file or pipe that had been given those numbers.
    """
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    for name, number, mode in (("stdin", 0, "r"), ("stdout", 1, "w"), ("stderr", 2, "w")):
        stream = getattr(sys, name)
        if stream is None or stream.closed:
            setattr(sys, name, os.fdopen(number, mode, encoding="utf-8", errors="replace", closefd=False))
