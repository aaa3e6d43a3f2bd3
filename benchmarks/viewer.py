"""Time the viewer in Chromium, from each action until its page is drawn.

    python -m benchmarks.viewer RUN [--map]

Start the graph first, and give a run with clusters and sectors' outlines. The yardstick is a visit
to New run, which reads and draws nothing: it is what Streamlit and the browser take by themselves.
With --map it times the map alone, which needs neither the graph nor clusters.
"""

import argparse
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator

from playwright.sync_api import Locator, Page

from benchmarks.browser import chromium, running_viewer
from ui.app import MENU

Action = tuple[str, Callable[[], object]]
REPEATS = 3
YARDSTICK = "New run, in a new tab"
IS_DRAWN = """() =>
    document.querySelector('[data-test-script-state=notRunning] h2')
    && !document.querySelector('[data-testid=stSkeleton], [data-stale=true]')
    && [...document.querySelectorAll('[data-testid=stVegaLiteChart]')]
        .every(chart => chart.querySelector('svg'))
    && [...document.querySelectorAll('[class*=st-key-][class*=live-map]')]
        .every(map => [...map.querySelectorAll('*')]
            .some(host => host.shadowRoot?.querySelector('.sheet[viewBox]')))"""
FREE_SPOT = """(sheet, selector) => {
    const shares = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8]
    for (const mark of [...sheet.querySelectorAll(selector)].reverse()) {
        const box = mark.getBoundingClientRect()
        for (const across of shares) for (const down of shares) {
            const x = Math.round(box.x + across * box.width)
            const y = Math.round(box.y + down * box.height)
            if (sheet.getRootNode().elementFromPoint(x, y) === mark)
                return {x, y, text: mark.getAttribute('aria-label')}
        }
    }
    throw new Error(`No ${selector} is in sight.`)
}"""
WATCH = """() => {
    window.hasRun = false
    new MutationObserver(() => window.hasRun = true).observe(
        document.querySelector('[data-test-script-state]'),
        {attributeFilter: ['data-test-script-state']})
}"""


def menu_entry(page: Page, name: str) -> Locator:
    """With its group opened."""
    [job] = (job for job, group in MENU.items() for title, _ in group.values() if title == name)
    if not job:
        return page.get_by_role("link", name=name, exact=True)
    page.get_by_test_id("stTopNav").get_by_role("button", name=job).click()
    return page.get_by_role("menuitem", name=name, exact=True)


def map_actions(page: Page) -> Iterator[Action]:
    yield "Open Map", menu_entry(page, "Map").click
    yield "Move the time", lambda: page.get_by_role("slider").first.press("ArrowRight")
    yield "Show the plan", page.get_by_text("Planned", exact=True).first.click
    yield "Click a sector", lambda: click_on_map(page, ".sector")
    if page.locator(".sheet .aircraft").count():
        yield "Follow a flight", lambda: click_on_map(page, ".aircraft")


def click_on_map(page: Page, selector: str) -> str:
    """Click the topmost such mark where nothing covers it. Returns its tooltip."""
    spot = page.locator(".sheet").evaluate(FREE_SPOT, selector)
    page.mouse.click(spot["x"], spot["y"])
    return str(spot["text"])


def all_actions(page: Page) -> Iterator[Action]:
    def open_page(name: str) -> Action:
        return f"Open {name}", menu_entry(page, name).click

    def search() -> None:
        page.get_by_role("textbox", name="Search").fill("100")
        page.keyboard.press("Enter")

    yield open_page("Hotspots")
    yield "Count every minute", page.get_by_text("Every minute", exact=True).click
    yield open_page("Heat map")
    yield "Show airports", page.get_by_text("Airports", exact=True).click
    yield "Pick a place", page.locator("g.mark-rect.role-mark path").nth(100).click
    yield from map_actions(page)
    yield open_page("Clusters")
    yield open_page("Flights")
    yield "Find a flight", search
    yield open_page("Cypher")


def visit(run_id: str, actions: Callable[[Page], Iterator[Action]]) -> Iterator[tuple[str, float]]:
    """A new viewer and a new browser, so that nothing has been kept from an earlier visit."""
    with running_viewer({}) as url, chromium() as browser:
        for name, path in ((YARDSTICK, "new-run"), ("First page, in a new tab", f"?run={run_id}")):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            started_s = time.perf_counter()
            page.goto(f"{url}/{path}")
            page.wait_for_function(IS_DRAWN)
            yield name, time.perf_counter() - started_s
        for name, act in actions(page):
            time.sleep(1)
            page.evaluate(WATCH)
            started_s = time.perf_counter()
            act()
            page.wait_for_function(f"() => window.hasRun && ({IS_DRAWN})()")
            yield name, time.perf_counter() - started_s


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("run")
    parser.add_argument("--map", action="store_true")
    asked = parser.parse_args()
    seconds = defaultdict(list)
    for _ in range(REPEATS):
        for name, took_s in visit(asked.run, map_actions if asked.map else all_actions):
            seconds[name].append(took_s)
    yardstick_s = statistics.median(seconds[YARDSTICK])
    for name, times in seconds.items():
        median_s = statistics.median(times)
        spread = f"{min(times):.1f} to {max(times):.1f}"
        print(f"{name:<26}{median_s:5.1f} s ({spread})  ratio {median_s / yardstick_s:.2f}")


if __name__ == "__main__":
    main()
