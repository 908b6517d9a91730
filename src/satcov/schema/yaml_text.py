"""YAML as people mean it: numbers are decimal, and no key is lost.

PyYAML follows YAML 1.1, in which 05174 is octal, 53:24 is in base 60, and the last of two equal
keys wins in silence. Its other readings stay, since configs rely on yes and no, dates and merges.
"""

import re
from typing import Any

import yaml
from yaml.nodes import MappingNode, Node, ScalarNode

_INTEGER_TAG = "tag:yaml.org,2002:int"
_FLOAT_TAG = "tag:yaml.org,2002:float"
_TEXT_TAG = "tag:yaml.org,2002:str"
_MERGE_TAG = "tag:yaml.org,2002:merge"

_DECIMAL_INTEGER = re.compile(r"[-+]?[0-9][0-9_]*")
_WITH_EXPONENT = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)[eE][-+]?[0-9]+")
# These settings are text even if they look like numbers: a folder named 0419 keeps its zero.
_KEYS_OF_TEXT = ("elements", "names", "out", "archive", "label", "name_pattern")


class RepeatedKeyError(Exception):
    """One mapping gives a key two values. Lines are counted from 1."""

    def __init__(self, key: str, first_line: int, line: int) -> None:
        super().__init__(key)
        self.key = key
        self.first_line = first_line
        self.line = line


def _is_same_scalar(one: Node, other: Node) -> bool:
    return isinstance(one, ScalarNode) and (one.tag, one.value) == (other.tag, other.value)


def _refuse_repeated_keys(mapping: MappingNode) -> None:
    """A line that merely stands twice loses nothing, and may stay."""
    earlier: dict[str, tuple[Node, Node]] = {}
    for key, value in mapping.value:
        if not isinstance(key, ScalarNode) or key.tag == _MERGE_TAG:
            continue
        if key.value in earlier:
            first_key, first_value = earlier[key.value]
            if not _is_same_scalar(first_value, value):
                first_line = first_key.start_mark.line + 1
                raise RepeatedKeyError(key.value, first_line, key.start_mark.line + 1)
        earlier[key.value] = (key, value)


def _keep_text_as_typed(mapping: MappingNode) -> None:
    for index, (key, value) in enumerate(mapping.value):
        if key.value in _KEYS_OF_TEXT and value.tag in (_INTEGER_TAG, _FLOAT_TAG):
            # A new node, since an anchor may share the old one with a key that wants a number.
            mapping.value[index] = (key, ScalarNode(_TEXT_TAG, value.value))


class _Loader(yaml.SafeLoader):
    def resolve(self, kind: type[Node], value: Any, implicit: Any) -> Any:
        """The type of a value that has no tag."""
        tag = super().resolve(kind, value, implicit)  # type: ignore[no-untyped-call]
        is_unquoted_scalar = kind is ScalarNode and implicit[0]
        if not is_unquoted_scalar:
            return tag
        if _DECIMAL_INTEGER.fullmatch(value):
            return _INTEGER_TAG
        if _WITH_EXPONENT.fullmatch(value):
            return _FLOAT_TAG
        is_base_60 = tag in (_INTEGER_TAG, _FLOAT_TAG) and ":" in value
        return _TEXT_TAG if is_base_60 else tag

    def compose_mapping_node(self, anchor: Any) -> MappingNode:
        """Keys are checked here, as written, before a merge adds keys that may be overridden."""
        mapping = super().compose_mapping_node(anchor)
        _refuse_repeated_keys(mapping)
        _keep_text_as_typed(mapping)
        return mapping

    def construct_integer(self, node: ScalarNode) -> int:
        if _DECIMAL_INTEGER.fullmatch(node.value):
            return int(node.value.replace("_", ""))
        return int(self.construct_yaml_int(node))  # 0x1F names its own base


_Loader.add_constructor(_INTEGER_TAG, _Loader.construct_integer)


def read_yaml(text: str) -> Any:
    """The value of a YAML text. Raises `RepeatedKeyError`, or one of PyYAML's errors."""
    return yaml.load(text, _Loader)
