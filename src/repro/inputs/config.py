"""Read a YAML config, apply overrides to it, and validate it with messages that name the key."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from repro.errors import InputError, suggest
from repro.inputs.text import read_text
from repro.schema import LARGEST_INPUT

Model = TypeVar("Model", bound=BaseModel)


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, where PyYAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"the key {key.value} is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _parse_yaml(text: str, source: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{source}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{source}: not valid YAML: {error}") from None


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the keys and values of a YAML file."""
    settings = _parse_yaml(read_text(path), str(path))
    if not isinstance(settings, dict):
        raise InputError(f"{path}: should hold lines of the form `key: value`")
    return settings


def parse_value(key: str, value: Any) -> Any:
    """Turn text from a command line into a list, a mapping or None where it spells one.

    Other text is left for validation to convert, since that knows whether `1e3` is a number or a file name.
    """
    if not isinstance(value, str):
        return value
    if value.strip().startswith(("[", "{")):
        return _parse_yaml(value, key)
    return None if value.strip() in ("null", "None") else value


def with_overrides(settings: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return `settings` with `overrides` merged in. A key such as `chp.capacity_kw` reaches into a section."""
    merged = dict(settings)
    for dotted, given in overrides.items():
        key, dot, rest = str(dotted).partition(".")
        value = {rest: given} if dot else parse_value(key, given)
        if isinstance(value, Mapping):
            section = merged.get(key)
            value = with_overrides(section if isinstance(section, Mapping) else {}, value)
        merged[key] = value
    return merged


def changed(config: Model, changes: Mapping[str, Any]) -> Model:
    """Return a config with other values, which an experiment vouches for. A dotted key reaches into a section."""
    for dotted, value in changes.items():
        key, dot, rest = dotted.partition(".")
        if key not in type(config).model_fields:
            raise KeyError(key)
        config = config.model_copy(update={key: changed(getattr(config, key), {rest: value}) if dot else value})
    return config


def validate(model: type[Model], settings: Mapping[str, Any], source: str) -> Model:
    """Return `settings` as a `model`, or raise `InputError` with a line for each wrong key."""
    try:
        valid = model.model_validate(settings)
    except ValidationError as error:
        raise InputError("\n".join(f"{source}: {_describe(model, fault)}" for fault in error.errors())) from None
    _refuse_huge_numbers(valid.model_dump(), source)
    return valid


def _refuse_huge_numbers(value: Any, source: str, key: str = "") -> None:
    if isinstance(value, float) and abs(value) > LARGEST_INPUT:
        raise InputError(f"{source}: {key} = {value:g}: beyond the limit of {LARGEST_INPUT:g}")
    if isinstance(value, dict | tuple):
        for name, part in value.items() if isinstance(value, dict) else enumerate(value):
            _refuse_huge_numbers(part, source, f"{key}.{name}".removeprefix("."))


def _describe(model: type[BaseModel], fault: Any) -> str:
    key = ".".join(str(part) for part in fault["loc"])
    if fault["type"] == "extra_forbidden":
        section: Any = model
        for part in fault["loc"][:-1]:
            section = section.model_fields[part].annotation
        return f"unknown key {key}; {suggest(str(fault['loc'][-1]), section.model_fields)}"
    if fault["type"] == "missing":
        return f"the key {key} is missing"
    if fault["type"] == "model_type":
        return f"{key} is a section: set a key within it, not the value {fault['input']!r}"
    reason = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if isinstance(fault["input"], Mapping):
        return f"{key}: {reason}" if key else reason
    return f"{key} = {fault['input']}: {reason}"
