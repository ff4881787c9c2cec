"""What the window's pages share: the open document, the runner, the theme and small widgets."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.common import _theme as themes
    from gep_desktop.gui.common._background import Background, right_of_way, wait_for, work_under_way
    from gep_desktop.gui.common._cell_text import (
        clipboard_grid,
        clipboard_texts,
        exact_text,
        mime_data,
        pasted_mark,
        pasted_numbers,
        shown_text,
        system_mark,
        typed_cell,
    )
    from gep_desktop.gui.common._document import Document
    from gep_desktop.gui.common._figure_table import FiguresTable, subheading
    from gep_desktop.gui.common._latest import Latest
    from gep_desktop.gui.common._number_edit import NumberEdit, read_number, spell_number
    from gep_desktop.gui.common._runner import STOPPED, Runner
    from gep_desktop.gui.common._settings import (
        APP_NAME,
        HOME_VARIABLE,
        recall_bytes,
        recall_text,
        recent_files,
        remember,
        set_recent_files,
        user_folder,
    )
    from gep_desktop.gui.common._theme import LIGHT, Theme
    from gep_desktop.gui.common._widgets import (
        ask,
        choose_folder,
        choose_open_paths,
        choose_save_path,
        make_action,
        plain_caption,
        plain_label,
        plain_tooltip,
        show_error,
    )
else:
    __getattr__ = lazy_face(globals())
