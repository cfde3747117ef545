"""This module recognises the pictures that camround writes, which are SVG but are no drawings."""

from __future__ import annotations

import re

# Every release has opened its pictures with this element.
_ROOT = re.compile(
    rb'<svg [^<>]*role="img" viewBox="0 0 \d+ \d+" font-size="13" '
    rb'font-family="Helvetica, Arial, sans-serif">'
)


def is_own_preview(head: bytes) -> bool:
    """Return whether the first bytes of a file are those of one of camround's pictures."""
    return bool(_ROOT.search(head))
