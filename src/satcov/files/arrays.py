"""Work files of many numbers: NumPy's .npz, with the facts that describe them as JSON."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from satcov.files.storage import StrPath, atomic

_FACTS = "facts_json"


class Stored(NamedTuple):
    facts: dict[str, Any]
    arrays: dict[str, np.ndarray]


def write_arrays(path: StrPath, facts: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    """Every digit is kept. Nothing is compressed, as digits of floats hardly can be."""
    encoded = np.frombuffer(json.dumps(facts).encode(), np.uint8)
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, **{**arrays, _FACTS: encoded})


def read_arrays(path: StrPath) -> Stored:
    with np.load(path) as stored:
        arrays = dict(stored)
    return Stored(json.loads(arrays.pop(_FACTS).tobytes()), arrays)
