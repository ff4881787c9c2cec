"""The light and dark themes."""

from dataclasses import dataclass
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

NAMES = ("system", "light", "dark")


@dataclass(frozen=True)
class Theme:
    """Colours are "#rrggbb"."""

    dark: bool
    background: str
    """Of plots, tables and text."""
    window: str
    stripe: str
    border: str
    text: str
    muted: str
    grid: str
    accent: str
    on_accent: str
    selection: str
    warning: str
    error: str
    good: str
    series: tuple[str, ...]
    """Okabe and Ito's colour-blind-safe palette."""


# fmt: off
LIGHT = Theme(
    dark=False, background="#ffffff", window="#f3f5f7", stripe="#f8fafb", border="#c9d0d7", text="#1c2530",
    muted="#5d6975", grid="#e0e5ea", accent="#0b66a8", on_accent="#ffffff", selection="#cfe4f5",
    warning="#935b00", error="#bb2d1b", good="#0a7552",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#b8a900"),
)
DARK = Theme(
    dark=True, background="#1b2026", window="#252b33", stripe="#1f252c", border="#454f5a", text="#e4e9ee",
    muted="#9ba7b3", grid="#343c45", accent="#5cb3ee", on_accent="#0d1b26", selection="#27496a",
    warning="#eeb449", error="#ff8b7a", good="#4ccba0",
    series=("#56b4e9", "#e69f00", "#1fbf92", "#cc79a7", "#f0e442", "#e8742a", "#bbbbbb", "#3d8fd1"),
)
# fmt: on

_STYLE = Template("""
QToolTip { color: $text; background: $background; border: 1px solid $border; padding: 4px; }
QToolBar { border: none; spacing: 4px; padding: 3px 6px; }
QMenu { background: $background; border: 1px solid $border; padding: 4px 0; }
QMenu::item:selected { background: $selection; }
QMenu::separator { height: 1px; background: $grid; margin: 4px 0; }
QTableView { gridline-color: $grid; }
QStatusBar::item { border: none; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="warning"] { color: $warning; }
QLabel[role="error"] { color: $error; }
QLabel[role="good"] { color: $good; }
QLabel[role="strong"] { font-weight: 600; }
QLabel[role="heading"] { font-size: 13pt; font-weight: 600; }
QLabel[role="title"] { font-size: 22pt; font-weight: 600; }
QAbstractButton[role="primary"] {
    color: $on_accent; background: $accent; border: 1px solid $accent; border-radius: 4px;
    padding: 4px 14px; font-weight: 600;
}
QAbstractButton[role="primary"]:hover, QAbstractButton[role="primary"]:focus { border-color: $text; }
QAbstractButton[role="primary"]:disabled { color: $muted; background: $grid; border-color: $grid; }
QPushButton[role="card"] {
    background: $background; border: 1px solid $border; border-radius: 6px; text-align: left;
}
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus { border-color: $accent; }
QFrame[role="banner"] { background: $selection; border-radius: 4px; }
QTabBar[role="pages"]::tab {
    padding: 6px 18px; color: $muted; font-weight: 600; border-bottom: 3px solid transparent;
}
QTabBar[role="pages"]::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar[role="pages"]::tab:hover, QTabBar[role="pages"]::tab:focus { color: $accent; }
""")
# Fusion outlines an empty box in a darker shade of the window, which cannot be seen on a dark one.
_DARK_TICK_BOXES = f"""
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    border: 1px solid {DARK.muted}; background: {DARK.background}; width: 12px; height: 12px;
}}
"""


class _Notifier(QObject):
    changed = Signal()


notifier = _Notifier()
_current = LIGHT


def current() -> Theme:
    return _current


def apply(name: str) -> None:
    """Applies "light", "dark", or for any other name whichever the desktop uses."""
    global _current
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    hints = app.styleHints()
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))
    dark = name == "dark" or (name != "light" and hints.colorScheme() == Qt.ColorScheme.Dark)
    _current = DARK if dark else LIGHT
    if not app.styleSheet():
        # The native styles ignore parts of a palette.
        app.setStyle("Fusion")
    app.setPalette(_palette(_current))
    app.setStyleSheet(_STYLE.substitute(vars(_current)) + (_DARK_TICK_BOXES if dark else ""))
    notifier.changed.emit()


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    colours = {
        **dict.fromkeys(texts, theme.text),
        role.Base: theme.background,
        role.AlternateBase: theme.stripe,
        role.ToolTipBase: theme.background,
        role.PlaceholderText: theme.muted,
        role.Highlight: theme.selection,
        role.Accent: theme.accent,
        role.Link: theme.accent,
        role.Mid: theme.border,
    }
    for key, colour in colours.items():
        palette.setColor(key, QColor(colour))
    for key in texts:
        palette.setColor(
            QPalette.ColorGroup.Disabled, key, QColor(theme.muted).lighter(75 if theme.dark else 150)
        )
    return palette
