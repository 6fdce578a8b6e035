import os
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

from brine_thermo.data import files

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def paper():
    """Reads a published table, from the package or from tests/data."""

    def read(name):
        local = ROOT / "tests/data" / f"{name}.csv"
        return pd.read_csv(local if local.exists() else files.data_path(f"papers/{name}.csv"), comment="#")

    return read
