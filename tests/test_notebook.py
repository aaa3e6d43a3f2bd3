"""Every notebook in examples/ runs in a real kernel, and what the tutorial's text says is so."""

import json
import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "examples" / "tutorial.ipynb"
OTHERS = sorted(set(NOTEBOOK.parent.glob("*.ipynb")) - {NOTEBOOK})
USES_SERVERS = re.compile(r"\b(plan|study|query|network|subgraph)\(")
# Each must stand in the text once the kernel has filled it in.
SENTENCES = [
    "day has {len(day.flights):,} flights",
    "belong to {day.configurations['unit'].nunique()} control units",
    "the day has {request.overloads} overloads in {request.hotspots} hotspots",
    "by up to {run.summary.options['window']} minutes",
    "The plan leaves {run.summary.overloads} overloads",
    "The worst is in {worst.kind} {worst.location}, from {worst.start:%H:%M} to {worst.end:%H:%M}",
    "busiest hour {worst.peak_load} flights ask to enter, and it takes {worst.capacity}.",
    "takes away {1 - cuts[0]['scale']:.0%} of that sector's capacity from {hours['start'][11:16]} "
    "to {hours['end'][11:16]}",
    "The request now has {storm.summary.requested_overloads} overloads",
    "unit, {day.configurations.set_index('sector')['unit'][[worst.location]].iloc[0]}, finds staff "
    "for {staffed_day.staffing['max_sectors'].item()} sectors",
]
CLAIMS = [
    "in_hotspot['requested'].sum() >= worst.peak_load",
    "why.assigned.shift_min > 0 and why.requested.blocked_by and not why.assigned.blocked_by",
    "len(meetings) > 0 and flight not in set(meetings['flight_id'])",
    "storm.feasible and storm.summary.total_shift_min > run.summary.total_shift_min",
    "opened.feasible and opened.summary.total_shift_min < storm.summary.total_shift_min",
    "set(difference.openings['unit']) == {'U026'} and difference.openings['difference'].sum() > 0",
    "set(day.parts['part'][day.parts['sector'] == worst.location]) == {'S093H', 'S093L'}",
    "set(day.parts['sector'][day.parts['part'].str.startswith('S093')]) "
    "== {f'U026C{n}' for n in '13456'}",
]
LAST_CELL = f"""
import json
print(json.dumps({{
    "sentences": [eval(f'f"{{text}}"') for text in {SENTENCES!r}],
    "untrue": [claim for claim in {CLAIMS!r} if not eval(claim)],
}}))
"""


@pytest.fixture
def execute(tmp_path, monkeypatch):
    """Runs a notebook, which may print no warning. Returns what its cells show."""
    # A kernel that the user has registered as python3 may be of another environment.
    kernel = tmp_path / "kernels" / "tested"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "tested"}))
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))

    def run(notebook):
        NotebookClient(notebook, kernel_name="tested").execute(cwd=tmp_path)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
        assert [output.text for output in outputs if output.get("name") == "stderr"] == []
        return [output.data for output in outputs if "data" in output]

    return run


def marked(path):
    uses_servers = USES_SERVERS.search(path.read_text(encoding="utf-8"))
    return pytest.param(path, id=path.name, marks=[pytest.mark.services] if uses_servers else [])


@pytest.mark.slow
@pytest.mark.parametrize("path", [marked(path) for path in OTHERS])
def test_a_notebook_runs_and_draws_its_result(path, execute, request):
    if request.node.get_closest_marker("services"):
        request.getfixturevalue("shared_servers")
    shown = execute(nbformat.read(path, as_version=4))
    assert any("image/png" in data or "vega" in str(data) for data in shown)


@pytest.mark.services
def test_the_notebook_runs_and_its_text_is_true(shared_servers, execute):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(LAST_CELL))

    shown = execute(notebook)

    *cells, last = notebook.cells
    found = json.loads(last.outputs[0].text)
    text = " ".join(" ".join(c.source for c in cells if c.cell_type == "markdown").split())
    assert [sentence for sentence in found["sentences"] if sentence not in text] == []
    assert found["untrue"] == []
    assert sum("image/png" in data for data in shown) == 4
    assert sum("mathjax_ignore" in data.get("text/html", "") for data in shown) == 3
