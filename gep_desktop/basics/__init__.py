"""What every package needs: array types, bad input, money as text, bundled files and safe writing."""

from typing import TYPE_CHECKING

from gep_desktop.basics._face import lazy_face

if TYPE_CHECKING:
    from gep_desktop.basics import _tolerances as tolerances
    from gep_desktop.basics._arrays import Flags, Floats, Ints
    from gep_desktop.basics._atomic import write_atomically
    from gep_desktop.basics._held import when_free
    from gep_desktop.basics._money import dollars, gap_text, millions, percent
    from gep_desktop.basics._problems import InputError, Problem
    from gep_desktop.basics._resources import bundled
else:
    __getattr__ = lazy_face(globals())
