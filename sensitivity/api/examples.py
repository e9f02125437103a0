"""The bundled experiments."""

from typing import overload

from sensitivity.errors import InputError, suggest
from sensitivity.files.bundled import bundled_configs
from sensitivity.files.yaml_text import parse_yaml, read_yaml_text


@overload
def configs() -> dict[str, str]: ...
@overload
def configs(name: str) -> str: ...
def configs(name: str | None = None) -> dict[str, str] | str:
    """The title of each bundled config by its name, or the YAML text of the one named.

    >>> "picking_noise" in configs()
    True
    """
    paths = bundled_configs()
    if name is None:
        return {
            name: parse_yaml(read_yaml_text(path), name)[0]["title"] for name, path in paths.items()
        }
    if name not in paths:
        raise InputError(f"no bundled config is called '{name}'. {suggest(name, paths)}")
    return read_yaml_text(paths[name])
