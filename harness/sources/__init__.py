"""Where matrices come from: files, Python objects and generators."""

from harness.sources.decoding import read_text
from harness.sources.files import read, write
from harness.sources.formats.registry import FORMATS
from harness.sources.generators.registry import GENERATORS, check_params, family_size, generate
from harness.sources.objects import as_instance

__all__ = [
    "FORMATS",
    "GENERATORS",
    "as_instance",
    "check_params",
    "family_size",
    "generate",
    "read",
    "read_text",
    "write",
]
