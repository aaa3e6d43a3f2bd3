"""The names that the viewer answers to. Every request goes to loopback; only its header varies."""

from contextlib import contextmanager
from http.client import HTTPConnection

import pytest

from airday.system.processes import free_port
from sectorwise import InputError
from tests.support.commands import COMMAND, wait_until
from tests.support.processes import background
from ui.hosts import allowed_hosts, is_allowed

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2VjdG9yd2lzZS10ZXN0cw==",
}
ANSWERED, REFUSED = (200, 101), (403, 403)


@contextmanager
def open_viewer(log, *flags, names=""):
    """Yields what gives the statuses of a page and of the websocket, for a host name."""
    port = free_port()

    def status(path, headers):
        connection = HTTPConnection("127.0.0.1", port, timeout=90)
        try:
            connection.request("GET", path, headers=headers)
            return connection.getresponse().status
        finally:
            connection.close()

    def statuses(name):
        headers = {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}"}
        return status("/", headers), status("/_stcore/stream", headers | UPGRADE)

    command = [*COMMAND, "view", "--host", "0.0.0.0", "--port", port, *flags]
    with background(command, log, SECTORWISE_ALLOWED_HOSTS=names) as viewer:
        wait_until(lambda: "The viewer is at" in log.read_text() or viewer.poll() is not None)
        yield statuses


@pytest.mark.services
@pytest.mark.parametrize(
    ("flags", "names"),
    [(["--allow-host", "plans.test"], "other.test"), ([], "a.test, plans.test")],
)
def test_only_the_given_names_are_answered(home, tmp_path, flags, names):
    with open_viewer(tmp_path / "log", *flags, names=names) as statuses:
        assert statuses("plans.test") == statuses("localhost") == statuses("[::1]") == ANSWERED
        assert statuses("other.test") == REFUSED
    assert "No host names" not in (tmp_path / "log").read_text()


@pytest.mark.services
def test_with_no_names_an_open_viewer_answers_any_and_says_so(home, tmp_path):
    with open_viewer(tmp_path / "log") as statuses:
        assert statuses("other.test") == ANSWERED
    assert "No host names are set" in (tmp_path / "log").read_text()


def test_names_match_whole_and_in_any_case():
    hosts = allowed_hosts("127.0.0.1", ["Plans.test.", "*.team.test"])
    headers = ["PLANS.test:80", "plans.test.", "a.team.test", "127.0.0.1"]
    others = ["", "xplans.test", "plans.test.other.test", "xteam.test", "other.test@plans.test"]
    assert [header for header in headers + others if is_allowed(header, hosts)] == headers
    assert not is_allowed("plans.test", allowed_hosts("127.0.0.1", [""]))
    assert is_allowed("other.test", allowed_hosts("0.0.0.0", ["*"]))


@pytest.mark.parametrize("name", ["https://plans.test", "plans.test:8501", "plans.*"])
def test_what_is_no_host_name_is_refused(name):
    with pytest.raises(InputError, match="no scheme or port"):
        allowed_hosts("0.0.0.0", [name])
