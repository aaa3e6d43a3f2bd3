"""A user's Neo4j without GDS. Days are planned on it, and it is then made read-only, with TLS."""

from types import SimpleNamespace

import networkx as nx
import pytest

import sectorwise
from airday.system.errors import PassingError
from sectorwise import Clustering, Linking, Rules, SectorwiseError
from tests.support.commands import sectorwise as command
from tests.support.days import tiny_day, tiny_frames
from tests.support.plain_neo4j import PASSWORD, plain_neo4j, require_tls


@pytest.fixture(scope="module")
def environment(tmp_path_factory, prefect_url):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SECTORWISE_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("PREFECT_API_URL", prefect_url)
        patch.setenv("NEO4J_PASSWORD", PASSWORD)
        yield patch


@pytest.fixture(scope="module")
def while_writable(tmp_path_factory, environment):
    folder = tmp_path_factory.mktemp("neo4j")
    with plain_neo4j(folder) as port:
        environment.setenv("NEO4J_URI", f"neo4j://127.0.0.1:{port}")
        doctor = command("doctor", status=0).stdout
        with pytest.raises(SectorwiseError) as louvain:
            sectorwise.plan(tiny_day(), clustering=Clustering(algorithm="louvain"))
        # The second run's window replaces what the first one's links were derived from.
        runs = [
            sectorwise.plan(tiny_day(), linking=Linking(criterion=3), rules=Rules(window_min=width))
            for width in (30, 40)
        ]
    return SimpleNamespace(folder=folder, doctor=doctor, louvain=str(louvain.value), runs=runs)


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    return tmp_path_factory.mktemp("certificates")


@pytest.fixture(scope="module")
def port(while_writable, certificates):
    settings = ["server.databases.default_to_read_only=true", *require_tls(certificates)]
    with plain_neo4j(while_writable.folder, settings) as port:
        yield port


def test_doctor_passes_it_and_only_louvain_is_refused(while_writable):
    assert "no GDS, which rules out only Louvain" in while_writable.doctor
    assert "Install GDS there, or use --clustering infomap" in while_writable.louvain
    assert while_writable.runs[0].summary.total_shift_min == 20


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_stored_day_is_exported_and_queried(while_writable, port, scheme, tmp_path, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", f"{scheme}+ssc://127.0.0.1:{port}")
    for run in while_writable.runs:
        out = tmp_path / f"{run.summary.run_id}.graphml"
        sectorwise.export(run, out)
        assert nx.read_graphml(out).number_of_edges() == run.summary.links > 0
    assert len(sectorwise.subgraph(run).relationships) == 4
    assert len(sectorwise.query("hotspot-list")) == 1


def test_a_write_is_refused_with_the_servers_reason(port, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", f"bolt+ssc://127.0.0.1:{port}")
    with pytest.raises(SectorwiseError, match=r"read-only.*only stored days can be queried"):
        sectorwise.plan(tiny_day(flights=tiny_frames()["flights"].replace("A", "new")))


def test_each_tls_mismatch_gets_a_remedy_that_works(port, certificates, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", f"bolt://localhost:{port}")
    with pytest.raises(PassingError, match=r"If it requires TLS, begin NEO4J_URI with bolt\+s://"):
        sectorwise.query("RETURN 1 AS n")
    monkeypatch.setenv("NEO4J_URI", f"bolt+s://localhost:{port}")
    with pytest.raises(SectorwiseError, match=r"self.signed certificate.*SSL_CERT_FILE") as raised:
        sectorwise.query("RETURN 1 AS n")
    assert not isinstance(raised.value, PassingError)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates / "public.crt"))
    assert sectorwise.query("RETURN 1 AS n")["n"].tolist() == [1]
