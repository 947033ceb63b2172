"""Settings for property tests: quick and seeded, unless FUZZ_EXAMPLES asks for a long random run."""

import os

from hypothesis import HealthCheck, settings


def fuzz(examples):
    long_run = int(os.environ.get("FUZZ_EXAMPLES", "0"))
    return settings(
        max_examples=long_run or examples,
        derandomize=not long_run,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
