import json
import shutil
import subprocess
import sys
import tomllib
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import bootstrap
import system_packages
from tests.paths import ROOT


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """The script at work in an empty folder. Its commands are noted in `ran`, and fail if in `failing`."""
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    clone = SimpleNamespace(root=tmp_path, ran=[], failing=set(), pins=tmp_path / "pins.txt")
    clone.pins.write_text("numpy==2.0.0\n")

    def run(*command):
        clone.ran.append(" ".join(map(str, command)))
        bootstrap.VENV.mkdir(exist_ok=True)
        return int(bool(clone.failing.intersection(command)))

    for name, value in {"ROOT": tmp_path, "VENV": tmp_path / ".venv", "PINS": clone.pins, "run": run}.items():
        monkeypatch.setattr(bootstrap, name, value)
    monkeypatch.setattr(bootstrap, "_venv_works", bootstrap.VENV.exists)
    monkeypatch.setattr(bootstrap.importlib.util, "find_spec", lambda name: True)
    return clone


def installs(clone):
    return [command.split()[-1] for command in clone.ran if " --editable " in command]


def test_installs_again_only_for_new_pins_or_extras(clone):
    for extras in (set(), set(), {"test"}, set(), {"test"}):
        bootstrap.set_up(extras)
    assert installs(clone) == [".", ".[test]"]
    with (clone.root / "pyproject.toml").open("a") as settings:
        settings.write("\n[tool.other]\nsetting = 1\n")
    bootstrap.set_up(set())
    assert len(installs(clone)) == 2
    clone.pins.write_text("numpy==2.1.0\n")
    bootstrap.set_up(set())
    assert installs(clone)[2:] == [".[test]"]


def test_a_failed_install_is_tried_again(clone):
    clone.failing = {"pip"}
    with pytest.raises(SystemExit, match="could not be installed"):
        bootstrap.set_up(set())
    clone.failing = set()
    bootstrap.set_up(set())
    assert installs(clone) == ["."]


def test_a_moved_clone_gets_a_new_environment(clone):
    bootstrap.set_up(set())
    stamp = bootstrap.VENV / "installed.json"
    stamp.write_text(json.dumps({**json.loads(stamp.read_text()), "root": "elsewhere"}))
    bootstrap.set_up(set())
    assert sum("-m venv" in command for command in clone.ran) == len(installs(clone)) == 2


def test_a_python_without_ensurepip_is_told_the_remedy(clone, monkeypatch):
    monkeypatch.setattr(bootstrap.importlib.util, "find_spec", lambda name: name != "ensurepip")
    with pytest.raises(SystemExit, match=rf"apt-get install python3\.{sys.version_info[1]}-venv"):
        bootstrap.set_up(set())
    assert not clone.ran


def test_a_lint_failure_fails_the_run_but_does_not_end_it(clone, capsys):
    assert bootstrap.test([]) == 0
    clone.failing = {"format"}
    assert bootstrap.test(["-k", "wind"]) == 1
    assert clone.ran[-1].endswith("-k wind")
    assert capsys.readouterr().err == "Failed: ruff format\n"


def test_a_mistyped_command_installs_nothing(clone):
    with pytest.raises(SystemExit, match="tset is neither"):
        bootstrap.main(["tset"])
    assert not clone.ran


@pytest.mark.parametrize(
    ("version", "bits", "macos", "refusal"),
    [
        ((3, 11, 0), 64, "", None),
        ((3, 14, 9), 64, "14.0", None),
        ((3, 12, 0), 64, "10.16", None),
        ((3, 10, 9), 64, "", "Python 3.11 to 3.14, and this is a 64-bit Python 3.10"),
        ((3, 15, 0), 64, "", "Python 3.11 to 3.14, and this is a 64-bit Python 3.15"),
        ((3, 12, 0), 32, "", "this is a 32-bit Python 3.12"),
        ((3, 12, 0), 64, "13.6.1", "macOS 14 or later, and this is 13.6.1"),
    ],
)
def test_a_system_without_wheels_is_told_before_anything_is_installed(
    clone, monkeypatch, version, bits, macos, refusal
):
    python = {**vars(sys), "version_info": version, "maxsize": 2 ** (bits - 1) - 1}
    monkeypatch.setattr(bootstrap, "sys", SimpleNamespace(**python))
    monkeypatch.setattr(bootstrap.platform, "mac_ver", lambda: (macos, (), ""))
    monkeypatch.setattr(system_packages, "ensure_qt", lambda screen: None)
    with pytest.raises(SystemExit, match=refusal) if refusal else nullcontext():
        bootstrap.main(["setup"])
    assert bool(clone.ran) == (refusal is None)


def test_every_dependency_has_a_pin_that_it_allows():
    lines = bootstrap.PINS.read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [
        line for name in ("cluster", "test", "package") for line in project["optional-dependencies"][name]
    ]
    for need in map(Requirement, project["dependencies"] + extras):
        if need.name != project["name"]:
            assert pins[canonicalize_name(need.name)] in need.specifier, need


@pytest.fixture
def linux(monkeypatch):
    """A system that lacks one X11 library and all fonts."""
    linux = SimpleNamespace(commands={"apt-get"}, ran=[], user=1000, failing=set())

    def run(command, **_):
        linux.ran.append(" ".join(command))
        return subprocess.CompletedProcess(command, int(bool(linux.failing.intersection(command))))

    stand_ins = {
        "sys": SimpleNamespace(platform="linux", exit=sys.exit),
        "os": SimpleNamespace(geteuid=lambda: linux.user),
        "shutil": SimpleNamespace(which=lambda name: name in linux.commands),
        "subprocess": SimpleNamespace(run=run),
        "loads": lambda library: "cursor" not in library,
        "has_font": lambda: False,
    }
    for name, value in stand_ins.items():
        monkeypatch.setattr(system_packages, name, value)
    return linux


def test_root_installs_just_what_is_missing(linux):
    linux.user, linux.failing = 0, {"update"}
    system_packages.ensure_qt(screen=True)
    assert linux.ran[-1].endswith("--no-install-recommends libxcb-cursor0 fonts-dejavu-core")
    system_packages.ensure_qt(screen=False)
    assert linux.ran[-1].endswith("--no-install-recommends fonts-dejavu-core")


def test_sudo_is_used_only_without_a_password(linux):
    linux.commands.add("sudo")
    system_packages.ensure_qt(screen=True)
    assert linux.ran[-1].startswith("sudo -n env") and "install" in linux.ran[-1]
    linux.ran, linux.failing = [], {"true"}
    with pytest.raises(SystemExit):
        system_packages.ensure_qt(screen=True)
    assert linux.ran == ["sudo -n true"]


@pytest.mark.parametrize(
    ("manager", "remedy"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libxcb-cursor0 fonts-dejavu-core"),
        ("dnf", "sudo dnf install -y 'libxcb-cursor.so.0()(64bit)' dejavu-sans-fonts"),
        ("another", "libxcb-cursor.so.0, a font"),
    ],
)
def test_an_ordinary_user_is_given_the_command(linux, manager, remedy):
    linux.commands = {manager}
    with pytest.raises(SystemExit) as ending:
        system_packages.ensure_qt(screen=True)
    assert remedy in str(ending.value)
    assert not linux.ran
