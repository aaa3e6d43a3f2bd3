"""What the forked commands find imported."""

import gc
from importlib import import_module

from flows.runtime.prefect_servers import keep_quiet

keep_quiet()
for name in (
    *("sectorwise.api", "sectorwise.cli.main", "flows.plan", "flows.study.flow"),
    *(
        "sectorwise_analysis.figures.study",
        "prefect.flow_engine",
        "prefect.task_engine",
        "fastapi.encoders",
    ),
    *("infomap", "graphdatascience", "sklearn.metrics"),
):
    import_module(name)
# A sweep would touch every object, and so make each fork copy them all.
gc.freeze()
