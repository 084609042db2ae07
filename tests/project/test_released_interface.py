"""Every public name, parameter and default of each release is still there, in its place."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def today():
    return runpy.run_path(str(HERE.parents[1] / "tools" / "interface.py"))["interface"]()


def positional(parameters):
    return [p.lstrip("/") for p in parameters if not p.startswith("*")]


@pytest.mark.parametrize("file", sorted(HERE.glob("stored/interface-*.json")), ids=lambda x: x.stem)
def test_a_program_for_the_release_still_works(today, file):
    for name, before in json.loads(file.read_text()).items():
        assert name in today
        if before is not None:
            now = today[name]
            assert positional(now)[: len(positional(before))] == positional(before), name
            assert all(p in now or p.removeprefix("*,") in now for p in before), name
            added = [p.removeprefix("*,") for p in set(now) - set(before)]
            assert all("=" in p or p.startswith("*") for p in added), name


def test_the_imports_for_adding_a_function_stay():
    from symlti import algebra
    from symlti.logic import answer, nonzero, public
    from symlti.steps import det, eq, named, note
    from symlti.systems.arguments import plant

    assert all(map(callable, (algebra.det, answer, nonzero, public, det, eq, named, note, plant)))
