import os

import psutil
import pytest

from graphdb.server.embedded.processes import ProcessId, end_server, is_java_of


@pytest.mark.parametrize("error", [SystemError, PermissionError, OSError])
def test_a_process_that_macos_cannot_read_is_not_ours(error, tmp_path, monkeypatch):
    own, asked = ProcessId.of(os.getpid()), []

    def fail(process):
        asked.append(process.pid)
        raise error

    monkeypatch.setattr(psutil, "pids", lambda: [os.getppid()])
    monkeypatch.setattr(psutil.Process, "cmdline", fail)
    monkeypatch.setattr(psutil.Process, "status", fail)
    end_server(tmp_path)
    assert asked == [os.getppid()]
    assert not is_java_of(tmp_path, own.pid)
    assert not own.is_alive()
