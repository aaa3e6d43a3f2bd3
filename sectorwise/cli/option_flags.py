"""Give a command the flags of its groups of options, and --options to read them from a file."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass, replace
from datetime import date, datetime
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from airday.season.options import SeasonRules
from airday.system.errors import InputError
from airday.system.options import Option, group_from, idle_warnings, kind_of, options_of
from flows.options.run_options import GROUPS, RunOptions, command_options
from sectorwise.cli.option_file import (
    file_values,
    is_record,
    recorded_season_values,
    recorded_values,
)
from sectorwise.cli.output import warn

Command = Callable[..., None]
KEYWORD = inspect.Parameter.KEYWORD_ONLY


def with_option_flags(command: Command) -> Command:
    """A parameter whose type is a group, or RunOptions, becomes that group's flags.

    The command's name says which of a run's options it takes.
    """
    parameters: list[inspect.Parameter] = []
    groups: dict[str, tuple[Any, list[Option]]] = {}
    flags: dict[str, inspect.Parameter] = {}
    for own in inspect.signature(command).parameters.values():
        if not is_dataclass(kind := own.annotation):
            parameters.append(own.replace(kind=KEYWORD))
            continue
        is_run = kind is RunOptions
        options = [o for _, o in command_options(command.__name__)] if is_run else options_of(kind)
        groups[own.name] = kind, options
        # Two options may share a flag, as a study's search and its draws share --seed.
        flags |= (added := {option.spelling: _parameter(option) for option in options})
        parameters += added.values()
    of_runs = (RunOptions, *GROUPS.values())
    recorded = {o.name for kind, options in groups.values() if kind in of_runs for o in options}
    is_of_season = any(kind is SeasonRules for kind, _ in groups.values())

    def read_file(context: typer.Context, path: Path | None) -> Path | None:
        """Click takes the file's values where no flag is given."""
        if path is not None and is_record(path) and is_of_season:
            context.default_map = recorded_season_values(path, {p.name for p in parameters})
        elif path is not None and is_record(path):
            context.default_map = recorded_values(path, command.__name__, recorded)
        elif path is not None:
            kinds = {parameter.name: kind_of(parameter.annotation) for parameter in parameters}
            context.default_map = file_values(path, context, kinds)
        return path

    @wraps(command)
    def with_flags(context: typer.Context, options_file: Path | None, **arguments: Any) -> None:
        # A record holds every option, so one that is there in vain is not the user's mistake.
        sources = ["COMMANDLINE"] + ["DEFAULT_MAP"] * (
            not options_file or not is_record(options_file)
        )
        given = {spelling: arguments.pop(flag.name) for spelling, flag in flags.items()}
        for name, (kind, options) in groups.items():
            values = {o.name: _value(o, given[o.spelling]) for o in options}
            named = [
                o
                for o in options
                if getattr(context.get_parameter_source(flags[o.spelling].name), "name", "")
                in sources
            ]
            try:
                arguments[name] = _group(kind, values, named)
            except InputError as error:
                if options_file is None:
                    raise
                raise InputError(f"With the options of {options_file}: {error}") from error
        command(**arguments)

    file_flag = typer.Option(
        "--options",
        metavar="FILE",
        help="Read options from this TOML file"
        + (", or from a run's id, folder or summary.json" if recorded or is_of_season else "")
        + ". Flags override it.",
        callback=read_file,
        is_eager=True,
    )
    parameters += [
        inspect.Parameter(
            "options_file", KEYWORD, default=None, annotation=Annotated[Path | None, file_flag]
        ),
        inspect.Parameter("context", KEYWORD, annotation=typer.Context),
    ]
    vars(with_flags)["__signature__"] = inspect.Signature(parameters)
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def flag_words(options: RunOptions, command: str) -> list[str]:
    """What to type to give a command these options."""
    return [word for option, value in options.changed(command) for word in option.words(value)]


def _group(kind: Any, values: dict[str, Any], named: list[Option]) -> Any:
    if kind is RunOptions:  # its warnings wait for the day
        return replace(RunOptions.from_record(values), named=tuple(o.name for o in named))
    group = group_from(kind, values)
    warn(idle_warnings(named, options_of(kind), values))
    return group


def _value(option: Option, given: Any) -> Any:
    if given in (None, []):
        return option.default
    if option.flag.parse:
        return option.flag.parse(given)
    return given.date() if isinstance(given, datetime) else given


def _parameter(option: Option) -> inspect.Parameter:
    flag, spelling, default, text = option.flag, option.spelling, option.default, option.flag.help
    hint: Any = datetime if option.kind.type is date else option.kind.type
    if hint is bool:
        spelling += f"/{option.negation}"
    if option.kind.is_many:
        hint, default, text = list[str], None, f"{text} Repeat it to give several."
    elif option.kind.choices:
        hint = Literal[option.kind.choices]
    if flag.default_text:
        default, text = None, f"{text}  [default: {flag.default_text}]"
    dates = ["%Y-%m-%d", "%Y%m%d"]
    declared = typer.Option(
        spelling, metavar=flag.metavar, help=text, formats=dates, show_default=default is not False
    )
    return inspect.Parameter(
        option.name, KEYWORD, default=default, annotation=Annotated[hint | None, declared]
    )
