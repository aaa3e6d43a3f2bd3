"""Read what --options names: a TOML file, or a run's record."""

import json
from collections.abc import Collection, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Any

import typer

from airday.system.errors import InputError, require
from airday.system.options import Kind
from airday.system.wording import did_you_mean
from flows.options.run_options import (
    COMMAND_GROUPS,
    GROUPS,
    RunOptions,
    all_options,
    command_options,
)
from sectorwise.cli.output import warn

# For each type, those of TOML that can stand for it, and how to write one.
WRITTEN: dict[type, tuple[tuple[type, ...], str]] = {
    bool: ((bool,), "true or false, without quotes"),
    int: ((int,), "a whole number, without quotes"),
    float: ((int, float), "a number, without quotes"),
    datetime: ((date, str), "a date such as 2017-09-01"),
}
TEXT = (str,), "a text in quotes"


def is_record(path: Path) -> bool:
    """A name that is no file's, and has no ending, is taken for a run's id."""
    return path.suffix == ".json" or path.is_dir() or not (path.suffix or path.exists())


def file_values(path: Path, context: typer.Context, kinds: Mapping[str, Kind]) -> dict[str, Any]:
    """By the names of the command's parameters. A key is a flag's name, with - or _."""
    from airday.files.what_if_files import read_toml

    command, names = context.info_name, {}
    for flag in context.command.params:
        if flag.opts[0].startswith("--") and flag.name in kinds:
            names[flag.name.replace("_", "-")] = names[flag.opts[0][2:]] = flag.name
    values: dict[str, Any] = {}
    for key, value in read_toml(path, "--options").items():
        require(
            not isinstance(value, dict),
            f"{path}: [{key}] is a table. Write each option as name = value, under no heading.",
        )
        spelt = key.replace("_", "-").lstrip("-")
        if (name := names.get(spelt)) is None:
            hint = did_you_mean(spelt, names)
            if spelt.removeprefix("no-") in names:
                hint = f" Write {spelt.removeprefix('no-')} = false."
            elif takers := _commands_with(spelt):
                hint = f" It is for {', '.join(takers)}. Take it out."
            raise InputError(f"{path}: `{command}` has no option {key!r}.{hint}")
        require(name not in values, f"{path} gives {key} twice, under two names. Keep one.")
        values[name] = _checked(path, key, value, kinds[name])
    return values


def recorded_values(path: Path, command: str, taken: Collection[str]) -> dict[str, Any]:
    """The options that shaped a run's plan, as far as they are among those `taken`."""
    require(bool(taken), f"{path} is no TOML file, which --options needs here.")
    record, usual = _record(path), RunOptions().settled().record("plan")
    known = {option.name: option for option in all_options(GROUPS)}
    values = {}
    for name, value in record.items():
        require(name in known, f"{path}: there is no option {name!r}.{did_you_mean(name, known)}")
        if value is None or not (option := known[name]).flag.shapes_plan:
            continue
        if name in taken:
            values[name] = _checked(path, name, value, option.kind)
        elif value != usual.get(name):
            warn([f"That run's {' '.join(option.words(value))} is left out: `{command}` has none."])
    return values


def recorded_season_values(path: Path, taken: set[str]) -> dict[str, Any]:
    """Likewise, of a season's run."""
    from airday.files.season_runs import open_season_run

    record = open_season_run(path.parent if path.is_file() else path).summary.options
    return {
        name: record[name] for name in taken & set(record) - {"workers"} if record[name] is not None
    }


def _record(path: Path) -> dict[str, Any]:
    from airday.files.runs import open_run

    try:
        is_json = path.suffix == ".json" and not path.is_dir()
        summary = json.loads(path.read_bytes()) if is_json else vars(open_run(path).summary)
        # Release 0.1 kept the earlier run only among the figures.
        return {"earlier": summary.get("earlier_run_id"), **summary["options"]}
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path} is missing, or is not a run's summary. Give --options a run or a TOML file."
        ) from error


def _commands_with(flag: str) -> list[str]:
    return [
        command
        for command in COMMAND_GROUPS
        if any(option.spelling == f"--{flag}" for _, option in command_options(command))
    ]


def _checked(path: Path, key: str, value: Any, kind: Kind) -> Any:
    if kind.is_many:
        items = value if isinstance(value, list) else [value]
        return [_checked(path, key, item, kind._replace(is_many=False)) for item in items]
    types, form = WRITTEN.get(kind.type, TEXT)
    shown = f"{path}: {key} is {json.dumps(value, default=str, ensure_ascii=False)}."
    require(type(value) in types, f"{shown} Give {form}.")
    if kind.choices and value not in kind.choices:
        hint = did_you_mean(value, kind.choices)
        raise InputError(f"{shown} Choose from {', '.join(kind.choices)}.{hint}")
    return str(value) if isinstance(value, date) else value
