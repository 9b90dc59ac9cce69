"""One case of each published family, judged by the referee. Times belong to the benchmark."""

import pytest

import bayplan


@pytest.fixture
def judged(reference, referee, tmp_path):
    def plan_and_judge(case):
        path = reference / "cases" / f"{case}.json"
        voyage = bayplan.read_voyage(path)
        bayplan.write_plan(bayplan.plan(voyage), tmp_path / "plan.json")
        verdict = referee(path, tmp_path / "plan.json")
        assert (verdict["violations"], verdict["left_ashore"]) == ([], 0)
        return verdict, voyage.notes.get("published")

    return plan_and_judge


def test_the_paper_s_fullest_voyage_needs_no_shift(judged):
    assert judged("paper/large-high-2")[0]["shifts"] == 0


def test_a_real_port_call_beats_the_published_plan(judged):
    verdict, published = judged("port-call/VMMed1")
    overstows = ("stack_overstows", "hatch_overstows")
    ours = verdict["shifts"] + sum(verdict[kind] for kind in overstows)
    assert ours < sum(published[kind] for kind in overstows)
    assert verdict["long_crane"] <= published["long_crane"]


def test_a_single_bay_reaches_its_proved_optimum(judged):
    verdict, published = judged("single-bay/N14_R6_C4_Seed1")
    assert published["optimal"]
    assert verdict["shifts"] == published["shifts"]
