"""Which of OpenAP's aircraft stands for a type."""

from typing import NamedTuple


class Model(NamedTuple):
    """A type burns `scale` times what the aircraft of this name does."""

    name: str
    scale: float = 1.0


MODELS = {name: Model(name) for name in ("A320", "B738", "E190")} | {"AT76": Model("E145")}


def model_of(aircraft_type: str) -> Model:
    return MODELS.get(aircraft_type, Model("A320"))
