import subprocess
import sys

from tests.paths import ROOT
from tests.windows import run_without_streams

USES_EVERY_STREAM = """
import os, sys
from gep_desktop.jobs import ensure_streams
ensure_streams()
with open(sys.argv[1], "w") as file:
    print("lost é"); print("lost", file=sys.stderr); os.write(1, b"lost"); os.write(2, b"lost")
    os.close(os.dup(1))
    file.write(f"read {sys.stdin.read()!r}")
"""


def test_missing_streams_work_and_no_file_takes_their_place(tmp_path):
    assert run_without_streams("-c", USES_EVERY_STREAM, tmp_path / "file") == 0
    assert (tmp_path / "file").read_text() == "read ''"


def test_streams_that_work_are_left_alone(tmp_path):
    command = [sys.executable, "-X", "utf8", "-c", USES_EVERY_STREAM, tmp_path / "file"]
    done = subprocess.run(command, cwd=ROOT, input=b"typed", capture_output=True, check=True)
    assert (done.stdout.count(b"lost"), done.stderr.count(b"lost")) == (2, 2)
    assert (tmp_path / "file").read_text() == "read 'typed'"
