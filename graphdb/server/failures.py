"""Word a failure of Neo4j or its driver: their own reason, and a remedy that fits it."""

import ssl

from neo4j.exceptions import (
    AuthError,
    BrokenRecordError,
    ConnectionPoolError,
    DriverError,
    Neo4jError,
    ServiceUnavailable,
    SessionExpired,
)

from airday.system.errors import InputError, PassingError, SectorwiseError
from airday.system.failures import root_cause, root_reason
from graphdb.server.address import Address
from graphdb.server.embedded.settings import HEAP_VARIABLE

LOST_PROJECTION = (
    "Neo4j no longer has the network that Louvain works on, as after a restart or a change of "
    "leader. Run the command again."
)


def explained_failure(error: Neo4jError | DriverError, address: Address) -> SectorwiseError:
    """A PassingError if another try may succeed."""
    if isinstance(error, Neo4jError):
        return _of_server(error, address)
    if isinstance(error, ServiceUnavailable | SessionExpired | ConnectionPoolError):
        return _of_connection(error, address)
    if isinstance(error, BrokenRecordError):
        return InputError(
            f"The answer has a value that Python cannot hold: {root_reason(error)}. "
            "Return it as text, with toString()."
        )
    return SectorwiseError(f"The driver of Neo4j at {address.uri} failed: {root_reason(error)}.")


def is_about_bookmarks(error: Neo4jError | DriverError) -> bool:
    return isinstance(error, Neo4jError) and "Bookmark" in (error.code or "")


def _of_connection(error: DriverError, address: Address) -> SectorwiseError:
    uri, root = address.uri, root_cause(error)
    reason = root.message if isinstance(root, Neo4jError) else root_reason(error)
    if address.log:
        return PassingError(
            f"The embedded Neo4j stopped answering: {reason}. See {address.log.parent}. Run the "
            f"command again. If it ran out of memory, raise {HEAP_VARIABLE}."
        )
    scheme = uri.partition(":")[0].partition("+")[0]
    if isinstance(root, ssl.SSLCertVerificationError):
        return SectorwiseError(
            f"The certificate of Neo4j at {uri} is not trusted: {reason}. Name its authority in "
            f"SSL_CERT_FILE, or begin NEO4J_URI with {scheme}+ssc:// to accept it unchecked."
        )
    # A server that is restarting can break off a handshake too, so these may pass.
    if isinstance(root, ssl.SSLError):
        return PassingError(
            f"TLS failed with Neo4j at {uri}: {reason}. If the server has no TLS, begin NEO4J_URI "
            f"with {scheme}://."
        )
    remedy = "Check NEO4J_URI, and that the server is running."
    if "handshake" in str(reason) and uri.startswith(f"{scheme}:"):
        remedy += f" If it requires TLS, begin NEO4J_URI with {scheme}+s://."
    return PassingError(f"Cannot reach Neo4j at {uri}: {reason}. {remedy}")


def _of_server(error: Neo4jError, address: Address) -> SectorwiseError:
    uri, log, code = address.uri, address.log, error.code or ""
    reason = (error.message or code).rstrip(". ")
    kind = PassingError if error.is_retryable() else SectorwiseError
    if isinstance(error, AuthError) and not log:
        return kind(
            f"Neo4j at {uri} refused the sign-in: {reason}. "
            "Check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    if "DatabaseNotFound" in code:
        return kind(
            f"Neo4j at {uri} has no database {address.database}: {reason}. Check NEO4J_DATABASE."
        )
    if "Memory" in code:
        more = f"raise {HEAP_VARIABLE}" if log else "give the server more heap"
        return kind(f"Neo4j ran out of memory: {reason}. Choose a sparser criterion, or {more}.")
    if "ReadOnly" in code or code.endswith(".Forbidden"):
        return kind(
            f"Neo4j at {uri} does not allow this: {reason}. Use a database and a user that may "
            "write. Without them, only stored days can be queried and exported."
        )
    if "NotALeader" in code:
        return kind(
            f"Neo4j at {uri} does not take writes: {reason}. Begin NEO4J_URI with neo4j:// or "
            "neo4j+s://, which find the member of a cluster that does."
        )
    if is_about_bookmarks(error):
        return PassingError(
            f"Neo4j at {uri} lacks a write that it had confirmed: {reason}. It lags behind its "
            "cluster, or was restored from a backup. Try again."
        )
    # GDS's faults all have one code, so only their text tells them apart.
    if "GraphNotFoundException" in reason:
        return PassingError(f"{LOST_PROJECTION} It said: {reason}.")
    # This is how a server that is shutting down in good order ends a query.
    if "TerminatedException" in reason or code.endswith(".Terminated"):
        return PassingError(
            f"Neo4j at {uri} ended the work, as it does when it is stopped: {reason}. "
            "Run the command again."
        )
    again = "If it fails again, run `sectorwise db stop`, and failing that `sectorwise db repair`."
    remedy = f" See {log.parent}. {again}" if log else ""
    return kind(f"Neo4j at {uri} failed: {reason}.{remedy}")
