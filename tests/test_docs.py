import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"(<!-- needs the servers -->\n)?```python\n(.*?)```", re.DOTALL)
EXAMPLES = [
    pytest.param(code, bool(served), id=page.name, marks=[pytest.mark.services] * bool(served))
    for page in PAGES
    for served, code in EXAMPLE.findall(page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize(("code", "needs_servers"), EXAMPLES)
def test_python_example_runs(code, needs_servers, capsys, request, monkeypatch):
    if needs_servers:
        request.getfixturevalue("graph")
        monkeypatch.setenv("PREFECT_API_URL", request.getfixturevalue("prefect_url"))
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
