"""How `season plan` splits a class into clusters, and where it solves them."""

from dataclasses import dataclass

from airday.system.options import Besides, needs, option
from graphdb.options import Algorithm, Clustering


@dataclass(frozen=True, kw_only=True)
class Splitting:
    algorithm: Algorithm = option(
        "infomap",
        "The algorithm that splits each class's competing series into clusters. With none, a "
        "class is solved in one piece.",
        name="clustering",
    )
    min_cluster: int = option(
        Clustering.min_cluster,
        "The fewest series that make a cluster. Smaller groups and series with no link go "
        "together into one last cluster.",
        needs(clustering=Besides("none")),
        metavar="SERIES",
    )
    dask: str | None = option(
        None,
        "The address of a Dask scheduler, whose workers then solve the clusters.",
        needs(clustering=Besides("none")),
        metavar="ADDRESS",
    )

    def __post_init__(self) -> None:
        Clustering(algorithm=self.algorithm, min_cluster=self.min_cluster)
