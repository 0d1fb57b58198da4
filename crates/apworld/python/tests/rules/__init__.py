"""The tracer on small worlds. These tests need Python only."""

import sys
from pathlib import Path

_TESTS = Path(__file__).parent.parent
sys.path[:0] = [str(_TESTS / "archipelago"), str(_TESTS.parent)]
