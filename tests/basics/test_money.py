import math

import pytest

from gep_desktop.basics import gap_text


@pytest.mark.parametrize(
    ("bound", "value", "text"),
    [
        (3e6, 2e6, "50.0 %"),
        (-1e6, -2e6, "50.0 %"),
        (2e6, 2e6 + 1e-6, "0.0 %"),
        (2e6 + 400, 2e6, "0.020 %"),
        (2e6 + 1, 2e6, "under 0.001 %"),
        (369_230_626.0, 0.0, "369 M$"),
        (5.5e6, 2e4, "5.48 M$"),
        (87_684.0, 0.0, "87,700 $"),
        (250.0, 50.0, "200 $"),
        (math.inf, 1e6, "unknown"),
    ],
)
def test_a_gap_is_a_share_unless_that_would_mislead(bound, value, text):
    assert gap_text(bound, value) == text
