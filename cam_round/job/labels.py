"""How written files name operations."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Sequence

from cam_round.job.operations import Step


def need_labels(steps: Sequence[Step]) -> bool:
    """Return whether any step has a name, or their tools alone do not tell the steps apart."""
    pairs = itertools.combinations(steps, 2)
    return any(step.name for step in steps) or any(a.tool == b.tool for a, b in pairs)


def default_name(verb: str, layers: Sequence[str]) -> str:
    """Return a name such as "Drill HOLES". The verb is left out if a layer's name holds it."""
    names, stem = ", ".join(layers), verb.split()[0].removesuffix("e")
    return names if re.search(rf"(?i)(?<![a-z]){stem}", names) else f"{verb} {names}".strip()


def inert(text: str) -> str:
    """Return the text with only characters that no control acts on.

    Accents are dropped, and any other unsafe character becomes an underscore.
    """
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9 ._-]", "_", bare)
