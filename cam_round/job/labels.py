"""How written files name operations."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Sequence

from cam_round.job.operations import Step


def need_labels(steps: Sequence[Step]) -> bool:
    """Whether any has a name, or their tools alone do not tell them apart."""
    pairs = itertools.combinations(steps, 2)
    return any(each.name for each in steps) or any(a.tool == b.tool for a, b in pairs)


def default_name(verb: str, layers: Sequence[str]) -> str:
    """Such as "Drill HOLES". Layers whose names hold the verb stand alone."""
    names, stem = ", ".join(layers), verb.split()[0].removesuffix("e")
    return names if re.search(rf"(?i)(?<![a-z]){stem}", names) else f"{verb} {names}".strip()


def inert(text: str) -> str:
    """Only what no control acts on. Accents are dropped, and all else becomes an underscore."""
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9 ._-]", "_", bare)
