"""Settings as people type them to what they mean: "A4" for "a4", a Windows path, one for a list."""

import re
from typing import Any

from msgspec import inspect

# The settings that name files. In these a backslash parts folders, and is no escape.
_PATHS = "files", "logo", "preface", "corrections", "headings", "decisions", "ledger", "approved"
_TEXT = r'"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\''
_LONG_TEXT = r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\''
_PATH_SETTING = re.compile(
    rf"""(?i)\b(?:{"|".join(_PATHS)})[ \t]*=[ \t]*"""
    r"""(?:"[^"\n]*"|\[(?:"[^"\n]*"|'[^'\n]*'|[^\]"'])*\])"""
)
_LONE_BACKSLASH = re.compile(r"\\\\|\\(?!u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})")
_ODD_SPACE = "[\xa0\u2000-\u200a\u202f\u205f\u3000]"
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def mended_toml(text: str) -> str:
    """Puts ordinary spaces between the words, and doubles the backslashes of paths."""

    def escaped(setting: re.Match[str]) -> str:
        return re.sub(r'"[^"\n]*"', lambda path: _LONE_BACKSLASH.sub(r"\\\\", path[0]), setting[0])

    def spaced(found: re.Match[str]) -> str:
        return found["text"] or ("" if found[0] == "\u200b" else " ")

    text = re.sub(rf"(?P<text>{_LONG_TEXT}|{_TEXT}|#.*)|{_ODD_SPACE}|\u200b", spaced, text)
    return _PATH_SETTING.sub(escaped, text)


def as_meant(value: Any, expected: inspect.Type, name: str = "") -> Any:
    """Returns the value in the form that its type asks for, if that is plain; else as it is."""
    match expected, value:
        case inspect.Metadata(), _:
            return as_meant(value, expected.type, name)
        case inspect.UnionType(), _:
            fitting = next((each for each in expected.types if _is_of(value, each)), None)
            return as_meant(value, fitting, name) if fitting else value
        case inspect.StructType(), dict():
            return _table_as_meant(value, {field.name: field.type for field in expected.fields})
        case inspect.DictType(), dict():
            return {key: as_meant(each, expected.value_type) for key, each in value.items()}
        case inspect.VarTupleType(), list() | str() | dict():
            items = value if isinstance(value, list) else [value]
            return [as_meant(each, expected.item_type, name) for each in items]
        case inspect.LiteralType(), str():
            choices = {bare_name(str(choice)): choice for choice in expected.values}
            return choices.get(
                bare_name(value).removeprefix("us"), choices.get(bare_name(value), value)
            )
        case inspect.BoolType(), str():
            return _TRUTHS.get(value.strip().lower(), value)
        case inspect.IntType(), str() if value.strip().isdecimal():
            return int(value)
        case inspect.StrType(), str() if name in _PATHS:
            return value.replace("\\", "/")
    return value


def _table_as_meant(table: dict[str, Any], types: dict[str, inspect.Type]) -> dict[str, Any]:
    names = {bare_name(name): name for name in types}
    meant = {}
    for key, value in table.items():
        name = names.get(bare_name(key), key)
        name = key if name in table else name  # two spellings of one setting are an error
        meant[name] = as_meant(value, types[name], name) if name in types else value
    return meant


def _is_of(value: Any, kind: inspect.Type) -> bool:
    if isinstance(kind, inspect.Metadata):
        return _is_of(value, kind.type)
    if isinstance(value, str):
        return isinstance(kind, inspect.LiteralType | inspect.StrType)
    return isinstance(kind, inspect.VarTupleType if isinstance(value, list) else inspect.StructType)


def bare_name(word: str) -> str:
    return re.sub(r"[\s_-]", "", word.lower())
