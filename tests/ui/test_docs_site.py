"""The docs' site, opened from its files as someone without a network would."""

import pytest
from lxml import html
from playwright.sync_api import expect

from scripts.site import ROOT, build_site
from scripts.site.offline import flowchart_text

pytestmark = pytest.mark.filterwarnings("ignore:'myst_parser.*is deprecated")
SMALL_README = """\
# Small

## Begin

| Page | About |
|---|---|
| [First](docs/first.md) | anything |
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    assert build_site(out)
    return out


def test_the_site_is_read_and_searched_without_a_network(site, browser):
    with browser.new_page() as page:
        requests, faults = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("requestfailed", lambda request: faults.append(request.url))
        page.on("pageerror", faults.append)
        page.goto((site / "index.html").as_uri())
        expect(page.locator("h1")).to_contain_text("Sectorwise")
        menu = page.locator(".sidebar-tree a").evaluate_all("links => links.map(a => a.href)")
        pages = [site / "docs" / f"{file.stem}.html" for file in ROOT.glob("docs/*.md")]
        assert sorted(menu) == sorted(file.as_uri() for file in pages)

        page.fill(".sidebar-search", "value_capacity")
        page.press(".sidebar-search", "Enter")
        page.locator("ul.search a", has_text="value_capacity").first.click()
        expect(page.locator("#value-capacity")).to_contain_text("room for one more flight")
    assert [url for url in requests if not url.startswith((site.as_uri(), "data:"))] == []
    assert faults == []


def test_every_page_finds_its_scripts_styles_and_pictures_on_the_disk(site):
    for page in site.rglob("*.html"):
        needed = html.parse(page).xpath("//@src | //link[@rel='stylesheet']/@href")
        assert needed
        assert [url for url in needed if not (page.parent / url.partition("?")[0]).is_file()] == []


@pytest.mark.parametrize(
    ("first", "others", "is_sound"),
    [
        ("Both $x_f$ and\n\n```math\n\\sum_f x_f\n```", (), True),
        ("[Lost](lost.md)", (), False),
        ("", ("unlisted",), False),
    ],
)
def test_equations_need_no_script_and_faults_fail_the_build(tmp_path, first, others, is_sound):
    (docs := tmp_path / "docs").mkdir()
    (tmp_path / "README.md").write_text(SMALL_README)
    for name in ("first", *others):
        (docs / f"{name}.md").write_text(f"# {name}\n\n{first}\n")
    assert build_site(tmp_path / "build", tmp_path) == is_sound
    written = (tmp_path / "build" / "docs" / "first.html").read_text(encoding="utf-8")
    assert written.count("<math ") == 2 * is_sound
    assert '"caption-text">Begin<' in written


def test_a_diagram_becomes_lines_of_arrows():
    diagram = 'flowchart LR\n  files["My files"] --> neo[(Neo4j)]\n  neo -- "A, B" --> Run'
    assert flowchart_text(diagram) == "My files → Neo4j\nNeo4j ─(A, B)→ Run"
