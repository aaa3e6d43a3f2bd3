"""A way to the tests' Neo4j that shows what is sent, and can die without harming the server."""

import select
import socket
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace


class Relay:
    """It dies for good when the client sends the bytes `dies_at`."""

    def __init__(self, target):
        self.sent, self.dies_at = bytearray(), None
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._port = int(target.uri.rpartition(":")[2])
        uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.address = replace(target, uri=uri, log=None)
        self.is_dead = False

    def serve(self):
        peers, clients = {}, set()
        while not self.is_dead:
            for ready in select.select([self._listener, *peers], [], [], 0.05)[0]:
                if ready is self._listener:
                    client = ready.accept()[0]
                    server = socket.create_connection(("127.0.0.1", self._port))
                    peers |= {client: server, server: client}
                    clients.add(client)
                elif ready in peers and not self._pass_on(ready, peers[ready], ready in clients):
                    peers.pop(peers[ready]).close()
                    peers.pop(ready).close()
        for end in (self._listener, *peers):
            end.close()

    def _pass_on(self, source, sink, is_from_client):
        with suppress(ConnectionError):
            data = source.recv(1 << 16)
            if is_from_client:
                self.sent += data
                if self.dies_at and self.dies_at in data:
                    self.is_dead = True
                    return False
            sink.sendall(data)
            return bool(data)
        return False


@contextmanager
def relayed(target):
    relay = Relay(target)
    thread = threading.Thread(target=relay.serve)
    thread.start()
    try:
        yield relay
    finally:
        relay.is_dead = True
        thread.join()
