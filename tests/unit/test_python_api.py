import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import bayplan
from tests.builders import afloat, box, boxes, voyage, voyage_file

DOCS = Path(__file__).parents[2] / "docs"


def test_every_public_name_exists_and_is_documented():
    page = (DOCS / "python.md").read_text()
    for name in bayplan.__all__:
        assert getattr(bayplan, name)
        assert f"`{name}" in page
    with pytest.raises(AttributeError):
        bayplan.solve  # noqa: B018


def test_importing_it_and_asking_for_help_load_nothing_heavy():
    script = (
        "import sys, bayplan; from bayplan_cli.commands import bench, check, generate, plan;"
        "print({'numpy', 'marshmallow', 'ortools'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_examples_in_the_docs_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text(), re.DOTALL):
        exec(example, names)
    assert names["plan"].ready and names["report"].valid


def test_a_plan_is_the_same_from_a_file_and_survives_its_own(tmp_path):
    whole, seen = voyage(boxes(3), boxes(2, "D"), ship=afloat()), []
    plan = bayplan.plan(whole, seed=3, on_departure=seen.append)
    assert plan == bayplan.plan(voyage_file(tmp_path, whole), seed=3)
    assert tuple(seen) == plan.departures
    bayplan.write_plan(plan, tmp_path / "plan.json")
    again = bayplan.read_plan(tmp_path / "plan.json", whole)
    assert [(d.stowage, d.verdict) for d in again.departures] == [
        (d.stowage, d.verdict) for d in seen
    ]
    assert bayplan.check(whole, tmp_path / "plan.json").valid


def test_a_failed_plan_stays_failed_through_its_file(tmp_path):
    whole = voyage(boxes(1), ship=afloat(km_m=3))
    plan = bayplan.plan(whole)
    bayplan.write_plan(plan, tmp_path / "plan.json")
    again = bayplan.read_plan(tmp_path / "plan.json", whole)
    assert not again.ready and again.failure.verdict.faults == plan.failure.verdict.faults
    assert not bayplan.check(whole, plan).valid


def test_a_plan_that_was_tampered_with_is_not_read_as_ready(tmp_path):
    (tmp_path / "plan.json").write_text('{"departures": [{"stowage": {"B1": "0020104"}}]}')
    plan = bayplan.read_plan(tmp_path / "plan.json", voyage(boxes(1)))
    assert plan.departures == () and plan.failure.verdict.faults[0].rule == "support"


def test_a_voyage_built_in_python_is_validated_as_a_file_is():
    bad = voyage([box("a", size="99"), box("a", pod="Z"), box("b", tonnes=float("nan"))])
    with pytest.raises(bayplan.InputError) as raised:
        bayplan.plan(bad)
    assert len(raised.value.problems) == 4
    with pytest.raises(bayplan.InputError, match="effort: must be 1 to 64"):
        bayplan.plan(voyage(boxes(1)), effort=0)


def test_lists_and_numpy_numbers_will_do():
    whole = voyage([box("a", tonnes=np.int64(10))])
    whole = replace(whole, ports=list(whole.ports), cutoffs=list(whole.cutoffs))
    assert (
        bayplan.plan(whole, seed=np.int64(1)).departures[0].stowage.containers["a"].weight_t == 10
    )
