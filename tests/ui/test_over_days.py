from playwright.sync_api import expect

from tests.graphdb.test_over_days import put, solved, tiny_on
from tests.support.pages import choose, downloaded, settle, visit


def test_each_view_over_days_follows_the_source_and_the_dates(page, viewer, graph):
    put(graph, *(solved(tiny_on(f"2005-05-0{n}"), "/inbox") for n in (1, 2, 3)))
    visit(page, f"{viewer}/days")
    choose(page, "Source", "/inbox")
    recurring = downloaded(page, "recurring-hotspots")
    assert recurring[["name", "dates", "usual_hour"]].values.tolist() == [["NORTH", "3", "08:00"]]
    visit(page, f"{viewer}/days?source=/inbox&dates=20050502-20050503")
    for view, name in {
        "Moved most": "moved-operators",
        "Meetings": "recurring-meetings",
        "Communities": "lasting-communities",
    }.items():
        page.get_by_text(view, exact=True).click()
        settle(page)
        assert set(downloaded(page, name)["dates"]) == {"2"}
    page.go_back()
    expect(page.get_by_role("heading", name="Flights that meet day after day")).to_be_visible()
