"""Start Prefect and Dask."""
