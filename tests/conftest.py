import os

import pytest
from hypothesis import HealthCheck, settings

from tests.windows import ON_WINDOWS, UNDER_WINE, limit_of_wine

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if ON_WINDOWS:
    # Qt's offscreen platform looks for no fonts there, and text without one has the wrong width.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if UNDER_WINE and (limit := limit_of_wine(item)):
        pytest.skip(limit)
