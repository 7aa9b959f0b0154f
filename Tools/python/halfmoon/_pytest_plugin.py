"""The options, markers and fixtures of Halfmoon's tests and of every check.py."""

import os
from collections.abc import Iterator
from pathlib import Path

import pytest

from halfmoon._library import library
from halfmoon.checks import Check


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--full", action="store_true", help="add the long runs")
    parser.addoption("--renew-baselines", action="store_true", help="store what checks record")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "full: a long run, made only with --full")
    config.addinivalue_line("markers", "mpi: needs a library with MPI")
    config.addinivalue_line("markers", "hdf5: needs a library with HDF5")
    # Tests share the cores, so a waiting rank must not spin.
    os.environ.setdefault("OMPI_MCA_mpi_yield_when_idle", "1")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if not config.getoption("--full"):
        config.hook.pytest_deselected(items=[x for x in items if x.get_closest_marker("full")])
        items[:] = [x for x in items if not x.get_closest_marker("full")]


def pytest_runtest_setup(item: pytest.Item) -> None:
    if item.get_closest_marker("mpi") and not library().has_mpi:
        pytest.skip("the library was built without MPI")
    if item.get_closest_marker("hdf5") and not library().has_hdf5:
        pytest.skip("the library was built without HDF5")


@pytest.fixture
def check(request: pytest.FixtureRequest, tmp_path: Path) -> Check:
    """Runs and judges the problem in the folder of the test's file."""
    return Check(
        request.path.parent,
        request.node.name,
        tmp_path,
        full=request.config.getoption("--full"),
        renew=request.config.getoption("--renew-baselines"),
    )


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Iterator[None]:
    used = getattr(item, "funcargs", {}).get("check")
    try:
        yield
    finally:
        if isinstance(used, Check):
            used.save_figures()
    if isinstance(used, Check):
        used.conclude()
