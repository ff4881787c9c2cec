from types import SimpleNamespace

import pytest
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImageReader

import contents
import icons
import notices
from tests.paths import ROOT


def test_dask_test_tools_and_unused_qt_stay_out():
    excluded = set(contents.excluded_modules())
    assert {"dask", "distributed", "pytest", "odf", "readline", "PySide6.QtNetwork"} <= excluded
    assert excluded.isdisjoint({"gep_desktop", "xlrd", "et_xmlfile", "PySide6", "PySide6.QtSvg", "pyomo"})


def test_every_qt_module_that_the_source_imports_is_frozen():
    lines = (
        line for path in ROOT.glob("gep_desktop/**/*.py") for line in path.read_text("utf-8").split("\n")
    )
    used = {line.split()[1] for line in lines if line.strip().startswith(("from PySide6", "import PySide6"))}
    assert "PySide6.QtWidgets" in used
    assert used <= {f"PySide6.{module}" for module in contents.QT_MODULES}


@pytest.mark.parametrize(
    ("path", "wanted"),
    [
        (r"PySide6\plugins\platforms\qwindows.dll", True),
        (r"PySide6\plugins\styles\qmodernwindowsstyle.dll", True),
        (r"PySide6\Qt6Widgets.dll", True),
        (r"PySide6\QtWidgets.pyd", True),
        (r"PySide6\Qt6Quick.dll", False),
        (r"PySide6\MSVCP140.dll", True),
        ("VCRUNTIME140.dll", True),
        ("ucrtbase.dll", False),
        ("api-ms-win-crt-heap-l1-1-0.dll", False),
        (r"PySide6\plugins\imageformats\qpdf.dll", False),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/lib/QtGui.framework/Versions/A/QtGui", True),
        ("PySide6/Qt/lib/QtQml.framework/Versions/Current", False),
        ("QtQml", False),
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("libQt6XcbQpa.so.6", True),
        ("libQt6Network.so.6", False),
        ("pyqtgraph/Qt/QtCore/__init__.pyi", True),
    ],
)
def test_qt_files_are_sorted_on_every_system(path, wanted):
    assert contents.is_wanted(path, "site-packages") is wanted


def test_only_the_rarer_system_libraries_are_carried(monkeypatch):
    monkeypatch.setattr(contents, "sys", SimpleNamespace(platform="linux"))
    names = ("libxcb-cursor.so.0", "libxcb.so.1", "libstdc++.so.6", "libpython3.11.so.1.0")
    carried = [name for name in names if contents.is_wanted(name, f"/usr/lib/x86_64-linux-gnu/{name}")]
    assert carried == ["libxcb-cursor.so.0", "libpython3.11.so.1.0"]


def test_pyomos_plugins_and_late_imports_are_frozen():
    assert {"pyomo.repn.plugins.standard_form", "pyomo.core.expr.ndarray"} <= set(contents.pyomo_modules())


def test_every_package_but_qt_brings_its_own_licence_text():
    texts = {
        package.name: notices.package_licence(package)
        for package in contents.runtime_packages()
        if package.name.lower() not in notices.QT_PACKAGES
    }
    assert "Permission is hereby granted" in texts["highspy"]
    assert "Sandia" in texts["pyomo"]


def test_the_windows_icon_reads_back_in_every_size(qapp):
    buffer = QBuffer()
    buffer.setData(icons.ico())
    reader = QImageReader(buffer, b"ico")
    images = [reader.read() for number in range(reader.imageCount()) if reader.jumpToImage(number)]
    assert tuple(image.width() for image in images) == icons.SIZES
    assert all(image.pixelColor(image.rect().center()).alpha() == 255 for image in images)
