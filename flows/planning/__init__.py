"""The steps that `solve`, `plan` and `study` share. Nothing here imports Prefect."""
