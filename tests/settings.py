"""How many random cases a test takes. ``BANDPASS_TEST_SCALE=10`` gives each ten times as many."""

import math
import os

SCALE = float(os.environ.get("BANDPASS_TEST_SCALE", 1))


def scaled(count, override=None):
    """``count`` times the scale, unless the environment variable ``override`` gives the number."""
    return int(os.environ.get(override or "", 0)) or math.ceil(count * SCALE)
