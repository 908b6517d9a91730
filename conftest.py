"""The names that a docstring's example may use."""

import numpy as np
import pytest

import satcov


@pytest.fixture(autouse=True)
def _names(doctest_namespace):
    doctest_namespace.update(satcov=satcov, np=np)
