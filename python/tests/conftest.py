import importlib
import os

import pandas as pd
import pytest


@pytest.fixture
def library():
    """Imports a modelling library. Without it the test is skipped, except in CI."""
    return importlib.import_module if os.environ.get("CI") else pytest.importorskip


@pytest.fixture
def pypsa(library):
    # PyPSA 1.1 needs this under pandas 3.
    with pd.option_context("future.infer_string", False):
        yield library("pypsa")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
