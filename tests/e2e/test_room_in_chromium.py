"""Free room, allocations, cargo ashore and a withdrawn plan, in a real browser."""

import pytest
from playwright.sync_api import expect

from bayplan.model import Allocation, Forecast
from bayplan_runtime.store import Store
from tests.browser import CHROMIUM
from tests.builders import boxes, vessel
from tests.e2e.test_desk_in_chromium import at_revision, planned, press, sign_in, stowage
from tests.stack import Stack
from tests.stores import approved
from tests.stores.write import load

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on PATH")

ONE_STACK = {"ship": vessel(bays=1, rows=1, hold=4, deck=0), "on_board": {}}


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("room")) as running:
        yield running


def test_free_room_and_allocations(page, stack):
    name = planned(
        stack,
        boxes(1, "C", operator="MSK"),
        forecast=(Forecast("B", "D", "42G1", 9000, 2, operator="MSK"),),
        allocations={"MSK": Allocation(teu=4), "<b>": Allocation(plugs=1)},
        **ONE_STACK,
    )
    sign_in(page, stack, name, "room")
    rows = page.locator("main tbody tr")
    expect(rows).to_contain_text(["B6slots A to B", "C2slots B to C", "D2slots B to C"])
    expect(page.locator("main")).to_contain_text("share the same room")
    press(page, "3 C")
    expect(rows).to_contain_text(["D4slots C to D56slots C to D0reefer plugs C to D"])
    page.get_by_role("link", name="Allocations").click()
    expect(page.locator("main .over")).to_have_text(["6 (2 over)"])
    expect(page.locator("main .notice")).to_contain_text("an allocation for <b>, but")


def test_cargo_ashore_is_summed_up_and_one_is_made_to_go(page, stack):
    name = planned(stack, boxes(24, value=150), **ONE_STACK)
    sign_in(page, stack, name)
    page.get_by_role("tab", name="Ashore").click()
    summary, listed = page.locator(".card table").all()
    expect(summary.locator("tbody td")).to_have_text(["no slot is free", "20", "200.0", "3,000"])
    expect(listed.locator("tbody tr")).to_have_count(12)
    press(page, "Show all 20")
    expect(listed.locator("tbody tr")).to_have_count(20)
    with page.expect_download() as saved:
        page.locator(".card .actions button").first.click()
    assert saved.value.suggested_filename.endswith("rolled.csv")

    number = listed.locator("tbody button").last.inner_text()
    press(page, number)
    details = page.get_by_role("region", name="Container")
    expect(details).to_contain_text("Cost ashore150")
    expect(details).to_contain_text("Value150")
    press(page, "Change…")
    page.get_by_label("Must go").check()
    press(page, "Change")
    at_revision(page, 2)
    expect(page.locator(".messages")).to_contain_text(f"{number} has must-go priority")
    page.get_by_label("Find a container").fill(number)
    expect(details).to_contain_text("Value150Standingmust go")
    assert number in stowage(stack, name)


def test_a_withdrawn_plan_is_not_to_be_loaded_until_it_is_planned_again(page, tmp_path):
    with Stack(tmp_path) as stack:
        load(approved.FILE, Store.connect(stack.redis_url).redis)
        sign_in(page, stack, "unsafe")
        heading = page.locator(".call-heading")
        expect(heading).to_contain_text("Withdrawn")
        expect(page.get_by_text("This plan is withdrawn")).to_be_visible()
        expect(page.get_by_role("alert").last).to_contain_text("Do not load this stowage")
        for absent in ("Approve", "Download"):
            expect(heading).not_to_contain_text(absent)
        press(page, "Re-plan")
        press(page, "Change it")
        expect(heading).to_contain_text("Ready")
        expect(page.get_by_text("This plan is withdrawn")).to_have_count(0)
