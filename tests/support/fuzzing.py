"""Settings for property tests: quick and seeded, unless FUZZ_EXAMPLES asks for a long random run."""

import os

from hypothesis import HealthCheck, settings

LONG_RUN = int(os.environ.get("FUZZ_EXAMPLES", "0"))


def fuzz(examples):
    return settings(
        max_examples=LONG_RUN or examples,
        derandomize=not LONG_RUN,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
