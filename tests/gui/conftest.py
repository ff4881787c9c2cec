"""Keeps window tests away from the user's folders, answers message boxes, and catches leaks."""

import gc
import multiprocessing
import threading

import pytest
from PySide6.QtCore import QEvent, QThread
from PySide6.QtWidgets import QMessageBox

from gep_desktop.gui.common import _theme
from gep_desktop.gui.common._document import Document
from gep_desktop.gui.common._runner import Runner
from gep_desktop.gui.common._settings import HOME_VARIABLE


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv(HOME_VARIABLE, str(folder))
    return folder


@pytest.fixture(autouse=True)
def no_leaks(qapp, monkeypatch):
    processes, threads = set(multiprocessing.active_children()), set(threading.enumerate())
    running = set()
    start = QThread.start

    def start_and_note(thread, *arguments):
        running.add(thread)
        start(thread, *arguments)

    monkeypatch.setattr(QThread, "start", start_and_note)
    # As in the program, garbage is collected on this thread only: Qt objects must die where they live.
    gc.disable()
    yield
    leaked = [process for process in multiprocessing.active_children() if process not in processes]
    for process in leaked:
        process.kill()
        process.join()
    leaked += [thread for thread in running if _still_running(thread)]
    leaked += [thread for thread in set(threading.enumerate()) - threads if not thread.daemon]
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    if _theme.current().dark:
        _theme.apply("light")
    assert not leaked, "left running; was shutdown() called?"


def _still_running(thread):
    try:
        running = thread.isRunning()
        thread.wait(5000)
    except RuntimeError:  # already deleted
        return False
    return running


class Boxes:
    """`texts` holds every message box shown. Each question takes its button's text from `answers`."""

    def __init__(self):
        self.texts, self.details, self.answers = [], [], []

    def show(self, box):
        self.texts.append(box.text())
        self.details.append(box.detailedText())
        buttons = {button.text().replace("&", ""): button for button in box.buttons()}
        if self.answers and self.answers[0] in buttons:
            buttons[self.answers.pop(0)].click()
        return 0


@pytest.fixture(autouse=True)
def boxes(monkeypatch):
    boxes = Boxes()
    monkeypatch.setattr(QMessageBox, "exec", lambda box: boxes.show(box))
    return boxes


@pytest.fixture
def document(qapp):
    return Document()


@pytest.fixture
def runner(qapp):
    runner = Runner()
    yield runner
    runner.shutdown()
