"""Give a command the flags of its options, and hand it their values as one RunOptions."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import typer

from airday.system.options import Option
from flows.options.run_options import GROUPS, RunOptions, command_options

Command = Callable[..., None]


def with_option_flags(command: Command) -> Command:
    """The flags stand where the command has its `options`. Its name says which they are."""
    options = command_options(command.__name__)
    # Two options may share a flag, as a study's search and its draws share --seed.
    flags = {option.spelling: _parameter(group, option) for group, option in options}

    @wraps(command)
    def with_flags(**arguments: Any) -> None:
        given = {spelling: arguments.pop(flag.name) for spelling, flag in flags.items()}
        record = {
            o.name: given[o.spelling] for _, o in options if given[o.spelling] not in (None, [])
        }
        command(options=RunOptions.from_record(record), **arguments)

    parameters: list[inspect.Parameter] = []
    for own in inspect.signature(command).parameters.values():
        is_options = own.name == "options"
        parameters += flags.values() if is_options else [own.replace(kind=own.KEYWORD_ONLY)]
    vars(with_flags)["__signature__"] = inspect.Signature(parameters)
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def flag_words(options: RunOptions, command: str) -> list[str]:
    """What to type to give a command these options."""
    words: list[str] = []
    for option, value in options.changed(command):
        if isinstance(value, bool):
            words.append(option.spelling if value else _negation(option))
        else:
            for item in value if isinstance(value, list) else [value]:
                words += [option.spelling, str(item)]
    return words


def _parameter(group: str, option: Option) -> inspect.Parameter:
    flag, kind = option.flag, get_type_hints(GROUPS[group])[option.field]
    spelling, default, text = option.spelling, option.default, flag.help
    if default is True or kind == bool | None:
        spelling += f"/{_negation(option)}"
    if get_origin(kind) is tuple:
        kind = list[str]
    elif Path in get_args(kind):
        kind = str | None
    if flag.default_text:
        kind, default, text = kind | None, None, f"{text}  [default: {flag.default_text}]"
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=default,
        annotation=Annotated[kind, typer.Option(spelling, metavar=flag.metavar, help=text)],
    )


def _negation(option: Option) -> str:
    return "--no-" + option.spelling.removeprefix("--")
