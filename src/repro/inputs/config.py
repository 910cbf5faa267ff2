"""Read a YAML config, apply overrides to it, and validate it with messages that name the key."""

import re
from collections.abc import Mapping
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from ruamel import yaml
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from repro.errors import InputError, suggest
from repro.reader.cells.text import read_text
from repro.schema import DECIMAL_POINT, LARGEST_INPUT, Numeral, number_hint

Model = TypeVar("Model", bound=BaseModel)
MAX_YAML_CHARACTERS, MAX_YAML_DEPTH, MAX_YAML_VALUES = 2**20, 20, 100_000


class _Constructor(SafeConstructor):
    """YAML 1.2, except that 0815 and 12e3 stay text until a key needs a number, since they may also name a meter."""

    def construct_number(self, node: Any) -> Any:
        if re.fullmatch(r"0\d+", node.value):
            return node.value
        if re.fullmatch(r"[+-]?[\d.]+[eE]\d+|[+-]?\d+[eE][+-]\d+", node.value):
            return Numeral(node.value)
        return self.construct_yaml_int(node) if node.tag.endswith("int") else self.construct_yaml_float(node)

    def flatten_mapping(self, node: Any) -> None:
        """Refuse a repeated key, also beside a merge, and a decimal comma, which within braces begins another key."""
        seen, end = set(), None
        for key, value in () if getattr(node, "merge", None) else node.value:
            if str(key.value) in seen:
                raise MarkedYAMLError(problem=f"the key {key.value} is given twice", problem_mark=key.start_mark)
            if key.start_mark.index == end and str(key.value)[:1].isdigit() and value.value == "":
                problem = f"the comma before {key.value} ends a value{DECIMAL_POINT}"
                raise MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
            end = value.end_mark.index + 1
        super().flatten_mapping(node)


for _kind in ("int", "float"):
    _Constructor.add_constructor(f"tag:yaml.org,2002:{_kind}", _Constructor.construct_number)


def _loader() -> yaml.YAML:
    loader = yaml.YAML(typ="safe", pure=True)
    loader.Constructor, loader.composer.warn_double_anchors = _Constructor, False
    return loader


def _check_size(text: str) -> None:
    """Refuse YAML that is too long, too deep, or too large once its aliases are expanded."""
    if len(text) > MAX_YAML_CHARACTERS:
        raise ValueError(f"it is longer than the limit of {MAX_YAML_CHARACTERS:,} characters")
    count, opened = 0, []
    sizes: dict[str | None, int] = {}
    for event in _loader().parse(text):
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
    return _loader().load(text)


def parse_yaml(text: str, source: str) -> Any:
    """Return the value of a text, or raise `InputError` with its `source`."""
    try:
        return deepcopy(_load_yaml(text))
    except MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{source}{line}: not valid YAML: {error.problem}") from None
    except (YAMLError, ValueError, TypeError, KeyError, AssertionError, RecursionError) as error:
        raise InputError(f"{source}: not valid YAML: {error}") from None


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the keys and values of a YAML file."""
    settings = parse_yaml(read_text(path), str(path))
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
        return parse_yaml(value, key)
    return None if value.strip() in ("null", "None") else value


def with_overrides(settings: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return `settings` with `overrides` merged in. A key such as `chp.capacity_kw` reaches into a section."""
    merged = dict(settings)
    for dotted, given in overrides.items():
        key, dot, rest = _first_key(str(dotted), merged)
        value = {rest: given} if dot else parse_value(key, given)
        if isinstance(value, Mapping):
            section = merged.get(key)
            value = with_overrides(section if isinstance(section, Mapping) else {}, value)
        merged[key] = value
    return merged


def _first_key(dotted: str, section: Mapping[str, Any]) -> tuple[str, str, str]:
    """Partition a key at its first dot, unless the section has a name with dots, such as `chp 1.5 MW`."""
    names = [name for name in map(str, section) if f"{dotted}.".startswith(f"{name}.")]
    key = max(names, key=len, default=dotted.partition(".")[0])
    return key, dotted[len(key) : len(key) + 1], dotted[len(key) + 1 :]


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
    if getattr(fault["input"], "ndim", None):  # an array or a table
        fault = fault | {"input": f"<{type(fault['input']).__name__}>"}
    if fault["type"] in ("model_type", "model_attributes_type"):
        return f"{key} is a section: set a key within it, not the value {fault['input']!r}"
    reason = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if isinstance(fault["input"], Mapping):
        return f"{key}: {reason}" if key else reason
    hint = number_hint(fault["input"]) if fault["type"].endswith("_parsing") else ""
    return f"{key} = {fault['input']}: {reason}{hint}"
