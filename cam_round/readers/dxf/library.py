"""This module imports the parts of ezdxf that the reader uses, after loading it safely.

ezdxf splits a binary file into tags, reads hatches and text, and decodes names that are not ASCII.
It is slow to load, so this module is imported only where a file turns out to need one of those.

Its document loader is not used: that refuses whole files over a spline without subclass markers,
takes a missing degree for 3, and when recovering deletes entities and reads "12,5" as 12.
"""

from cam_round.readers.dxf.loading import load_ezdxf

load_ezdxf()

# ruff: noqa: E402, F401
# mypy: implicit-reexport
from ezdxf.entities import boundary_paths
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.tagger import binary_tags_loader, tag_compiler
from ezdxf.lldxf.tags import Tags
from ezdxf.lldxf.types import DXFTag
from ezdxf.math.linalg import tridiagonal_vector_solver
from ezdxf.tools.codepage import toencoding
from ezdxf.tools.text import MTextContext, MTextParser, TokenType, caret_decode, plain_text
