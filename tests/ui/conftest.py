import os
from contextlib import contextmanager

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.browser import FLAGS, find_chromium, running_viewer

PATIENCE_MS = 90_000
VIEWPORT = {"width": 1366, "height": 2400}
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    """Far from UTC. It has a profile, which keeps the viewer's compiled scripts."""
    if find_chromium() is None:
        give_up = pytest.fail if os.environ.get("SECTORWISE_NEEDS_BROWSER") else pytest.skip
        give_up("there is no Chromium on the path; install it, or name it in SECTORWISE_CHROMIUM")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("chromium"),
            executable_path=find_chromium(),
            args=FLAGS,
            viewport=VIEWPORT,
            timezone_id="Asia/Tokyo",
            reduced_motion="reduce",
        ) as browser,
    ):
        yield browser


@pytest.fixture(scope="session")
def viewer(graph, prefect_url):
    """On the tests' common home. It outlasts the browser, whose event loop upsets other tests."""
    with running_viewer({"PREFECT_API_URL": prefect_url}) as url:
        yield url


@pytest.fixture(scope="package")
def bare_viewer(browser, tmp_path_factory):
    """A viewer with neither graph nor Prefect, whose home each borrower finds empty.

    A new viewer is slow to start, and the browser has to fetch and compile its scripts anew.
    """
    home = tmp_path_factory.mktemp("bare")

    @contextmanager
    def borrowed():
        earlier = home.rename(tmp_path_factory.mktemp("set-aside") / "home")
        home.mkdir()
        try:
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("SECTORWISE_HOME", str(home))
                yield url, home
        finally:
            home.rename(earlier.with_name("used"))
            earlier.rename(home)

    with running_viewer({"SECTORWISE_HOME": str(home)}) as url:
        yield borrowed


@pytest.fixture
def page(browser):
    """A test fails if its page shows a fault or calls on another host."""
    page = blank_tab(browser)
    requests, faults = [], []
    listeners = {
        "request": lambda request: requests.append(request.url),
        "pageerror": lambda fault: faults.append(fault),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    yield page
    try:
        text = page.inner_text("body")
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
        page.evaluate("try { sessionStorage.clear() } catch {}")
        page.goto("about:blank")
    except Error:
        page.close()  # so that a tab that has crashed or hangs fails no other test
        raise
    own = ("http://127.0.0.1:", "blob:", "data:")
    assert [url for url in requests if not url.startswith(own)] == []
    assert faults == []
    assert "Traceback" not in text
    assert "A fault in Sectorwise" not in text


def blank_tab(browser):
    """The same tab for each test, as if it were new. A new one would take twice as long to load."""
    page = browser.pages[0] if browser.pages else browser.new_page()
    page.set_default_timeout(PATIENCE_MS)
    page.set_viewport_size(VIEWPORT)
    page.emulate_media(color_scheme="light")
    page.mouse.move(0, 0)
    tools = browser.new_cdp_session(page)
    tools.send("Page.resetNavigationHistory")
    tools.detach()
    return page
