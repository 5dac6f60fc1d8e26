import sys
import warnings

import pytest
from samples import ROOT

sys.path.append(str(ROOT))

import maybelog
from bench.local_cluster import start_cluster


@pytest.fixture(autouse=True)
def notes_are_errors():
    with warnings.catch_warnings():
        warnings.simplefilter("error", maybelog.Note)
        yield


@pytest.fixture(scope="session")
def cluster():
    """A scheduler and two workers, each a process. A test that ends a worker starts another."""
    with start_cluster(workers=2, python_path=[ROOT / "tests" / "python"]) as started:
        yield started


@pytest.fixture
def client(cluster):
    cluster.resize(2)
    return cluster.client
