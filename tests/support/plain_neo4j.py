"""A Neo4j as a user may run one: without GDS, and with settings of their own."""

import os
import shutil
import socket
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from airday.system.processes import free_port
from airday.system.progress import Progress
from graphdb.server.embedded.jars import fetch_jars, jar_folder, locked_jars
from graphdb.server.embedded.layout import Layout
from graphdb.server.embedded.settings import prepare
from tests.support.commands import wait_until
from tests.support.processes import background

PASSWORD = "the user's own"


@contextmanager
def plain_neo4j(folder, settings=()):
    """Yields its port."""
    port = free_port()
    folder.mkdir(exist_ok=True)
    fetch_jars(locked_jars(), jar_folder(), Progress())
    java = prepare(Layout(folder), jar_folder(), port, password=PASSWORD)
    shutil.rmtree(folder / "plugins")
    jars = [jar_folder() / jar.file_name for jar in locked_jars() if jar.group != "org.neo4j.gds"]
    java[java.index("-cp") + 1] = os.pathsep.join(map(str, jars))
    with (folder / "conf" / "neo4j.conf").open("a") as conf:
        conf.writelines(f"{line}\n" for line in settings)

    def listens():
        assert server.poll() is None, (folder / "output").read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with background(java, folder / "output", folder) as server:
        wait_until(listens, patience_s=300)
        yield port


def require_tls(folder):
    """Write a self-signed certificate for `localhost`. Returns the settings that use it."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=localhost")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(days=1))
        .add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    (folder / "public.crt").write_bytes(certificate.public_bytes(pem))
    (folder / "private.key").write_bytes(
        key.private_bytes(pem, pkcs8, serialization.NoEncryption())
    )
    return [
        "server.bolt.tls_level=REQUIRED",
        "dbms.ssl.policy.bolt.enabled=true",
        f"dbms.ssl.policy.bolt.base_directory={folder.as_posix()}",
    ]
