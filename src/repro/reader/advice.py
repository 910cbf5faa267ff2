"""Write a setting into a message so that it can be copied: as YAML for site.yaml, or as command-line flags."""

import re
import shlex
from typing import Any

import yaml

from repro.reader.options import SeriesOptions

_SETTING = re.compile(rf"`({'|'.join(SeriesOptions.model_fields)})(?:: ([^`]+))?`")


def setting(key: str, value: Any) -> str:
    """Return a key of `SeriesOptions` with its value, as YAML between backticks."""
    return f"`{yaml.safe_dump({key: value}, default_flow_style=True, allow_unicode=True, width=10**6).strip()[1:-1]}`"


def as_flags(message: str) -> str:
    """Return a message with its settings as the flags of `repro series`, quoted for a shell."""

    def flags(match: re.Match[str]) -> str:
        name = match[1].replace("_", "-")
        value = yaml.safe_load(match[2] or "true")
        if isinstance(value, bool):
            return f"--{name}" if value else f"--no-{name}"
        if isinstance(value, dict):
            lists = {key: each if isinstance(each, list) else [each] for key, each in value.items()}
            return " ".join(f"--{name} {shlex.quote(f'{key}={each}')}" for key in lists for each in lists[key])
        return f"--{name} {shlex.quote(str(value))}"

    return _SETTING.sub(flags, message)
