"""The inner loop of the search's bounds, which the kernel also runs."""

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.market.kernel import kernel


def highest_plane(members: Ints, constants: Floats, slopes: Floats) -> Floats:
    """For each row of `members`, the highest over the planes of constant + the sum of its members' slopes.

    `members` is padded with -1, and `slopes` is by plane and member.
    """
    members = np.ascontiguousarray(members, np.intc)
    constants, slopes = np.ascontiguousarray(constants, float), np.ascontiguousarray(slopes.T, float)
    highest = np.full(len(members), -1e300)
    kernel.library().gep_highest_plane(
        *members.shape,
        members.ctypes.data,
        len(constants),
        *(array.ctypes.data for array in (constants, slopes, highest)),
    )
    return highest
