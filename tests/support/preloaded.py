"""What the forked commands find loaded."""

import gc
import os
import tempfile
from importlib import import_module
from unittest.mock import patch

from flows.runtime.prefect_servers import keep_quiet
from sectorwise import solve
from tests.support.days import tiny_day

keep_quiet()
for name in (
    *("sectorwise.api", "sectorwise.cli.main", "flows.plan", "flows.study.flow"),
    *(
        "sectorwise_analysis.figures.study",
        "prefect.flow_engine",
        "prefect.task_engine",
        "prefect.utilities.visualization",
        "fastapi.encoders",
    ),
    *("infomap", "graphdatascience", "sklearn.metrics"),
):
    import_module(name)
# Loading the compiled solver takes longer than most commands do. One worker and a day that is read
# from no file start no thread, which a fork would lose.
with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, SECTORWISE_HOME=home):
    solve(tiny_day(), workers=1)
tempfile.tempdir = None  # so that each command reads its own TMPDIR
# A sweep would touch every object, and so make each fork copy them all.
gc.freeze()
