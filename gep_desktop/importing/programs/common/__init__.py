"""What the exact readers share: rows of a file, the system that they describe, and the case made of it."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.programs.common._build import build_case
    from gep_desktop.importing.programs.common._cost_sheets import join_costs
    from gep_desktop.importing.programs.common._curves import polynomial_offer, stepped_offer
    from gep_desktop.importing.programs.common._files import Files, first_lines, sheet_names
    from gep_desktop.importing.programs.common._rows import Layout, Row, field_of, layout_of, rows_of
    from gep_desktop.importing.programs.common._series import Series
    from gep_desktop.importing.programs.common._system import (
        Branch,
        Clock,
        Link,
        Load,
        Offer,
        Plant,
        Store,
        System,
        resource_of,
    )
    from gep_desktop.importing.programs.common._ties import join_ties
    from gep_desktop.importing.programs.common._windings import star_branches
else:
    __getattr__ = lazy_face(globals())
