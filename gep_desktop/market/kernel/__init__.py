"""The compiled inner loop, in C. Read its files in the order that kernel.c includes them."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.market.kernel import _interface as kernel
else:
    __getattr__ = lazy_face(globals())
