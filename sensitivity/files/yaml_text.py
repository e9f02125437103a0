"""YAML 1.2 to plain data and back, keeping the line of each key for messages."""

from collections.abc import Mapping
from io import StringIO
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from sensitivity.errors import InputError

Lines = dict[tuple[str, ...], int]


def parse_yaml(text: str, origin: str) -> tuple[Any, Lines]:
    """The data, and the line of every key in its top two levels."""
    try:
        data = YAML(typ="safe", pure=True).load(text)
        return data, _key_lines(YAML(typ="safe", pure=True).compose(text), ())
    except MarkedYAMLError as error:
        line = error.problem_mark.line + 1
        problem = error.problem
        if "'\\t'" in problem:
            problem = "it is indented with a tab. Use spaces"
        raise InputError(f"{origin}, line {line}: not valid YAML: {problem}.") from None
    except (YAMLError, ValueError, TypeError) as error:
        raise InputError(f"{origin}: not valid YAML: {str(error).splitlines()[0]}.") from None


def _key_lines(node: Node, path: tuple[str, ...]) -> Lines:
    lines: Lines = {}
    if isinstance(node, MappingNode) and len(path) < 2:
        for key, value in node.value:
            if isinstance(key, ScalarNode):
                lines[*path, key.value] = key.start_mark.line + 1
                lines |= _key_lines(value, (*path, key.value))
    return lines


def format_yaml(data: Mapping[str, Any]) -> str:
    yaml = YAML()
    yaml.indent(sequence=4, offset=2)
    text = StringIO()
    yaml.dump(data, text)
    return text.getvalue()
