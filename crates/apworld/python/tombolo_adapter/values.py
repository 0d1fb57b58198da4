"""The values of player files as JSON, which by itself has no sets, no infinity, and only text for keys."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Set
from typing import Any


def decode(value: Any) -> Any:
    match value:
        case list():
            return [decode(item) for item in value]
        case {"map": entries}:
            return {decode(key): decode(item) for key, item in entries}
        case {"set": members}:
            return {decode(member) for member in members}
        case {"float": text}:
            return float(text)
    return value


def encode(value: Any) -> Any:
    """What has no form in a player file becomes its text."""
    match value:
        case None | bool():
            return value
        case str():
            return str(value)
        case int():
            return int(value) if abs(value) < 2**63 else str(value)
        case float():
            return value if math.isfinite(value) else {"float": str(value)}
        case Mapping():
            return {"map": [[encode(key), encode(item)] for key, item in value.items()]}
        case Set():
            return [encode(member) for member in sorted(value, key=str)]
        case tuple() if hasattr(value, "_asdict"):
            return encode(value._asdict())
        case Iterable():
            return [encode(item) for item in value]
    return encode(vars(value)) if dataclasses.is_dataclass(value) else str(value)
