"""Names that stand where a source knows no sector. A capacity would tie unrelated flights."""

import re
from collections.abc import Iterable

from airday.importers.records.account import Ledger

PLACEHOLDER = re.compile(
    r"(?i)((ATC|AUA|FIR|UIR|ACC|ES|SECTOR)[ _-]?)?(UNK|UNKNOWN|UNDEFINED|UNASSIGNED|UNNAMED)"
    r"|NO[ _-]?(ATC|AUA|FIR|SECTOR|NAME)|TAXI[ _-]?(IN|OUT)|(XXXX|ZZZZ)(FIR|UIR)?"
    r"|NONE|<?NULL>?|#?N/A|[-?_.*]+"
)
LEFT_OUT = "These names stand for no sector, and are left out"


def placeholders_among(names: Iterable[str], ledger: Ledger) -> set[str]:
    """To be left out, as the warning says."""
    found = {name for name in set(names) if PLACEHOLDER.fullmatch(name)}
    # The filed, the flown and the earlier traffic all have the same ones.
    if f"{LEFT_OUT}: {', '.join(sorted(found))}." not in ledger.warnings:
        ledger.warn_of(sorted(found), LEFT_OUT)
    return found
