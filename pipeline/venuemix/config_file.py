"""Read a user's config over the defaults, and say in plain words what is wrong with it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from venuemix.config import Config
from venuemix.errors import InputError, did_you_mean

Model = TypeVar("Model", bound=BaseModel)


def workflow_folder() -> Path:
    """Where the Snakefile and the default config are: inside an installed package, or in the checkout."""
    package = Path(__file__).parent
    return package / "bundled" if (package / "bundled" / "Snakefile").exists() else package.parents[1]


class _StrictLoader(yaml.SafeLoader):
    """Refuses the two things that YAML loses in silence: a repeated key, and the zeros of 007."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(None, None, f"'{key.value}' is set twice: keep one", key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_whole_number(self, node: yaml.ScalarNode) -> int:
        if not re.fullmatch(r"[-+]?(0|[1-9][0-9_]*)", node.value):
            problem = f"YAML would read {node.value} as another number: put it in quotes"
            raise yaml.MarkedYAMLError(None, None, problem, node.start_mark)
        return self.construct_yaml_int(node)


_StrictLoader.add_constructor("tag:yaml.org,2002:int", _StrictLoader.construct_whole_number)


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(path.read_bytes(), _StrictLoader)
    except OSError as error:
        raise InputError(f"{path}: cannot read this config ({error.strerror}). Check the path.") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: {error.problem}. Mend the YAML there.") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: cannot read this as YAML ({error}). Mend it and save it as UTF-8.") from None
    if not isinstance(content, dict):
        raise InputError(
            f"{path}: a config is a YAML file of keys, such as 'datasets:'. "
            "For a file of records, `venuemix init FILE > city.yaml` writes one."
        )
    return content


def merged(base: Mapping[str, Any], override: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in override.items():
        both_mappings = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if both_mappings else value
    return result


def resolve_config(overrides: Mapping[str, Any], origin: str) -> Config:
    """The defaults with `overrides` laid over them. Messages name `origin` as the file at fault."""
    disease = overrides.get("disease")
    calibrate = disease.get("calibrate") if isinstance(disease, Mapping) else None
    if isinstance(calibrate, Mapping) and set(calibrate) == {"target"} and calibrate["target"] != "r0":
        raise InputError(f"{origin}: disease.calibrate: give a 'value' with this target.")
    config = checked(Config, merged(read_yaml(workflow_folder() / "config.yaml"), overrides), origin)
    names = [dataset.name for dataset in config.datasets]
    for scenario in config.named_scenarios():
        for name in set(scenario.datasets or ()) - set(names):
            raise InputError(
                f"{origin}: scenario {scenario.name!r}: no data set is named {name!r}.{did_you_mean(name, names)}"
            )
    return config


def load_config(path: Path | None) -> Config:
    return resolve_config(read_yaml(path) if path else {}, str(path or "config.yaml"))


def checked(model: type[Model], content: Mapping[str, Any], origin: str) -> Model:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise InputError("\n".join(f"{origin}: {fault}" for fault in _faults(model, error))) from None


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections(argument)


def _keys(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _walk(model: type[BaseModel], location: Sequence[str | int]) -> tuple[str, type[BaseModel]]:
    """The dotted key, without pydantic's names for the arms of a union, and the last section on the way."""
    path, section, keys = "", model, _keys(model)
    for step in location:
        if isinstance(step, int):
            path += f"[{step}]"
        elif step in keys:
            path += f".{step}"
            inner = next(_sections(keys[step]), None)
            section, keys = (inner, _keys(inner)) if inner else (section, {})
    return path.lstrip("."), section


def _homes_of(key: str, model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, annotation in _keys(model).items():
        if name == key:
            yield prefix + name
        for section in _sections(annotation):
            yield from _homes_of(key, section, f"{prefix}{name}.")


def _unknown_key(model: type[BaseModel], location: Sequence[str | int]) -> str:
    path, section = _walk(model, location[:-1])
    key = str(location[-1])
    elsewhere = next(_homes_of(key, model), None)
    hint = f" It belongs at {elsewhere}." if elsewhere else did_you_mean(key, _keys(section))
    return f"{path}{': ' if path else ''}unknown key '{key}'.{hint or ' Known: ' + ', '.join(_keys(section)) + '.'}"


def _faults(model: type[BaseModel], error: ValidationError) -> list[str]:
    errors = error.errors()
    unknown = [_unknown_key(model, item["loc"]) for item in errors if item["type"] == "extra_forbidden"]
    if unknown:  # a misspelt key causes other faults, such as a missing one
        return list(dict.fromkeys(unknown))
    by_path: dict[str, list[Any]] = {}
    for item in errors:
        by_path.setdefault(_walk(model, item["loc"])[0], []).append(item)
    # A union fails once for each arm; the arm that got furthest is the one that the user meant.
    return [
        _fault(path, items)
        for path, items in by_path.items()
        if not any(other.startswith((f"{path}.", f"{path}[")) for other in by_path)
    ]


def _fault(path: str, items: list[Any]) -> str:
    where = f"{path}: " if path else ""
    first = next((item for item in items if item["type"] == "value_error"), items[0])
    if first["type"] == "value_error":
        return f"{where}{first['ctx']['error']}."
    if first["type"] == "missing":
        return f"{where}this key is missing. Add it."
    wishes = dict.fromkeys(
        "a mapping of keys" if item["type"] == "model_type" else item["msg"].removeprefix("Input should be ")
        for item in items
    )
    given = repr(first["input"])[:60]
    return f"{where}{given} will not do. It should be {', or '.join(wishes)}."
