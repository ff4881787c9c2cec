"""On Windows and on shared drives, a virus scanner or sync client may hold any file for a moment."""

import errno
import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.5)
"""Seconds between tries. Their sum is also how long a user waits to hear that Excel has the file."""


def when_free(action: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Opens, renames or deletes a file by `action`, trying again for about two seconds while it is held."""
    for pause in PAUSES:
        try:
            return action(*args, **kwargs)
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
        time.sleep(pause)
    return action(*args, **kwargs)
