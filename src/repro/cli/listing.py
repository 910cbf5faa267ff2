"""`repro list`: the experiments, and a study's config keys with the notes that its file has on their units."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import takewhile
from typing import Any, cast

import yaml
from pydantic import BaseModel

from repro.pipeline.study import Study, find_study, study_names
from repro.pipeline.workspace import open_workspace
from repro.reader.cells.text import read_text

KEY_WIDTH = 48


def list_studies() -> str:
    """Return a line for each study, and one for each of its experiments."""
    studies = [_experiments(find_study(name)) for name in study_names()]
    footer = (
        "[extended] and [benchmarks] name the Snakemake target of a long run; the others belong to `all`.\n"
        "`repro list STUDY [EXPERIMENT]` shows the keys that `repro run --set` can change.\n"
        "`repro run` also takes an exhibit by its number, such as fig_4 or table_2_6."
    )
    return "\n\n".join([*studies, footer])


def list_keys(name: str, experiment: str | None, width: int) -> str:
    """Return a study's experiments and all its keys, or else the keys that one experiment uses."""
    workspace = open_workspace(name)
    study, config = workspace.study, workspace.load_config()
    settings, text = config.model_dump(mode="json"), read_text(workspace.config_file)
    if experiment is None:
        in_experiments = {key for each in study.experiments for key in each.uses}
        heading, used = _experiments(study), (in_experiments | set(yaml.safe_load(text))) - {"format"}
    else:
        chosen = study.experiment(experiment)
        heading, used = f"{name} {chosen.name}: {chosen.summary}", set(chosen.uses) - {"format"}
    lines = []
    for key, value, note in _entries(settings, yaml.compose(text), text.splitlines()):
        if key.partition(".")[0] in used:
            setting = f"{key}{value}".replace(f"{workspace.root}/", "")
            lines += _laid_out(setting, note or _description(config, key), width)
    return "\n".join([heading, "", f"Keys of config/{name}.yaml, with their units and origins:", *lines])


def _experiments(study: Study) -> str:
    lines = [f"{study.name}: {study.title}"]
    for experiment in study.experiments:
        target = "" if experiment.target == "all" else f" [{experiment.target}]"
        lines.append(f"  {experiment.name:<20} {experiment.summary}{target}")
    return "\n".join(lines)


def _entries(
    settings: Mapping[str, Any], section: yaml.Node | None, lines: list[str], prefix: str = ""
) -> Iterator[tuple[str, str, str]]:
    """Yield each dotted key, its value and its note: in the file's order, and then the keys that have their default."""
    written = {key.value: (key, node) for key, node in section.value} if isinstance(section, yaml.MappingNode) else {}
    for name in dict.fromkeys([*(name for name in written if name in settings), *settings]):
        key, node = written.get(name, (None, None))
        value, note = settings[name], "" if key is None else _note(key, lines)
        if isinstance(value, dict) and not getattr(node, "flow_style", False):
            if note:
                yield f"{prefix}{name}", ":", note
            yield from _entries(value, node, lines, f"{prefix}{name}.")
        else:
            as_yaml = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=10**6).strip()[1:-1]
            yield f"{prefix}{name}", f" = {as_yaml}", note


def _note(key: yaml.Node, lines: list[str]) -> str:
    """Return the comments directly above a key and at the end of its line."""
    line = key.start_mark.line
    above = list(takewhile(lambda text: text.lstrip().startswith("#"), reversed(lines[:line])))
    comments = [text.lstrip("# ") for text in reversed(above)]
    own = re.findall(r"\s#\s*(.*)", lines[line])
    return " | ".join(filter(None, [" ".join(comments), *own]))


def _description(config: BaseModel, key: str) -> str:
    """Return what the schema says of a dotted key, for a key that has no comment in the file."""
    *sections, name = key.split(".")
    section = reduce(lambda outer, inner: getattr(outer, inner, None), sections, cast(Any, config))
    field = type(section).model_fields.get(name) if isinstance(section, BaseModel) else None
    return " ".join((field.description or "").split()) if field else ""


def _laid_out(setting: str, note: str, width: int) -> list[str]:
    """Put the note beside a short setting, and below a long one."""
    notes = textwrap.wrap(note, max(width - KEY_WIDTH - 2, 30))
    if len(setting) + 2 <= KEY_WIDTH and notes:
        lines = [f"  {setting:<{KEY_WIDTH}}{notes.pop(0)}"]
    else:
        lines = textwrap.wrap(setting, width, initial_indent="  ", subsequent_indent="      ", break_long_words=False)
    return [*lines, *(" " * (KEY_WIDTH + 2) + text for text in notes)]
