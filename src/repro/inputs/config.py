"""Read a YAML config, apply overrides to it, and validate it with messages that name the key."""

from collections.abc import Mapping
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

import yaml
from pydantic import BaseModel, ValidationError

from repro.errors import InputError, suggest
from repro.reader.cells.text import read_text
from repro.schema import LARGEST_INPUT

Model = TypeVar("Model", bound=BaseModel)
MAX_YAML_CHARACTERS, MAX_YAML_DEPTH, MAX_YAML_VALUES = 2**20, 20, 100_000


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, where PyYAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"the key {key.value} is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _check_size(text: str) -> None:
    """Refuse YAML that is too long, too deep, or too large once its aliases are expanded."""
    if len(text) > MAX_YAML_CHARACTERS:
        raise ValueError(f"it is longer than the limit of {MAX_YAML_CHARACTERS:,} characters")
    count, opened = 0, []
    sizes: dict[str | None, int] = {}
    for event in yaml.parse(text, yaml.SafeLoader):
        count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
            sizes[event.anchor] = MAX_YAML_VALUES  # an alias within its own anchor would expand without end
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = count - before
        if len(opened) > MAX_YAML_DEPTH:
            raise ValueError(f"it is nested deeper than the limit of {MAX_YAML_DEPTH} levels")
        if count > MAX_YAML_VALUES:
            raise ValueError(f"it holds more than the limit of {MAX_YAML_VALUES:,} values")


@lru_cache(maxsize=32)
def _load_yaml(text: str) -> Any:
    """Parse a text once, since parsing takes much longer than validation. Callers must copy the result."""
    _check_size(text)
    return yaml.load(text, _Loader)


def _parse_yaml(text: str, source: str) -> Any:
    try:
        return deepcopy(_load_yaml(text))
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
    """Turn text from a command line into a list, a mapping or None, if it is written as one of these.

    Other text is left for validation to convert, since only the schema knows whether `1e3` is a number or a file name.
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
    """Return a copy of a config with other values, which are not validated. A dotted key reaches into a section."""
    for dotted, value in changes.items():
        key, dot, rest = dotted.partition(".")
        if key not in type(config).model_fields:
            raise KeyError(key)
        new_value = changed(getattr(config, key), {rest: value}) if dot else value
        config = config.model_copy(update={key: new_value})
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


def _locate(model: type[BaseModel], place: tuple[Any, ...]) -> tuple[str, Any]:
    """Return the dotted key of a validation error, without the tags of unions, and the section that contains it."""
    if not model.model_fields.keys() - {"root"}:
        return ".".join(map(str, place)), _models_in(model.model_fields["root"].annotation)[0]
    keys, section = [], model
    inner: Any = model
    for part in place:
        models = _models_in(inner)
        tagged = [each for each in models if "type" in each.model_fields and each is not inner]
        if part == "[key]" or (isinstance(part, str) and not models and get_origin(inner) is not dict):
            continue  # pydantic's marker for a dictionary key, or for one member of a union
        if get_origin(inner) is dict:
            inner = get_args(inner)[1]
        elif tagged:
            inner = section = next(each for each in tagged if get_args(each.model_fields["type"].annotation) == (part,))
            continue
        elif models:
            section = models[0]
            inner = section.model_fields[part].annotation if part in section.model_fields else None
        keys.append(str(part))
    return ".".join(keys), section


def _models_in(annotation: Any) -> list[Any]:
    if isinstance(annotation, type) and get_origin(annotation) is None and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models_in(argument)]


def _describe(model: type[BaseModel], fault: Any) -> str:
    key, section = _locate(model, fault["loc"])
    if fault["type"] == "union_tag_not_found":
        return f"the key {key}.type is missing"
    if fault["type"] == "union_tag_invalid":
        choices = fault["ctx"]["expected_tags"].replace("'", "").split(", ")
        return f"{key}.type = {fault['ctx']['tag']}: there is no such type; {suggest(fault['ctx']['tag'], choices)}"
    if fault["type"] == "extra_forbidden":
        return f"unknown key {key}; {suggest(str(fault['loc'][-1]), section.model_fields)}"
    if fault["type"] == "missing":
        return f"the key {key} is missing"
    if fault["type"] in ("model_type", "model_attributes_type"):
        return f"{key} is a section: set a key within it, not the value {fault['input']!r}"
    reason = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if isinstance(fault["input"], Mapping):
        return f"{key}: {reason}" if key else reason
    return f"{key} = {fault['input']}: {reason}"
