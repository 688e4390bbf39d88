"""Find fonts for users' labels. Matplotlib's own font lacks Chinese and Japanese, among others.

A character that no installed font has is drawn as its code, such as [U+4E2D], with a warning.
"""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.ft2font import FT2Font

from harness.common.log import warn
from harness.reporting.table import code_of, text_of

_OWN_FAMILY = "DejaVu Sans"


def settings_for(labels: Iterable[str]) -> dict[str, Any]:
    """Matplotlib's settings for drawing these labels. There are none if its own font will do."""
    missing = {char for label in labels for char in text_of(label)} - _characters(_OWN_FAMILY)
    if not missing:
        return {}
    settings: dict[str, Any] = {"font.family": [_OWN_FAMILY]}
    for path in sorted(font_manager.findSystemFonts(), key=_preference):
        with suppress(OSError, RuntimeError, NotImplementedError):  # damaged, or only bitmaps
            font = FT2Font(path)
            if _is_usable(font) and any(font.get_char_index(ord(char)) for char in missing):
                font_manager.fontManager.addfont(path)
                missing -= _characters(font.family_name)
                settings["font.family"].append(font.family_name)
                if not path.lower().endswith(".ttf"):  # Type 42 holds TrueType outlines only
                    settings["pdf.fonttype"] = 3
        if not missing:
            return settings
    first = min(missing)
    warn(
        f"no installed font has {len(missing):,} of the characters in the labels, so figures show "
        f"their codes, such as {code_of(first)} for {first}; install a font that has them, "
        "such as one of the Noto family"
    )
    return settings


def drawable(label: str, longest: int) -> str:
    """The label on one line, cut to this length, in characters that the current fonts have."""
    fonts = [_characters(family) for family in rcParams["font.family"]]
    pieces = [c if any(c in font for font in fonts) else code_of(c) for c in text_of(label)]
    return text_of("".join(pieces), longest)


@cache
def _characters(family: str) -> frozenset[str]:
    path = font_manager.findfont(font_manager.FontProperties(family=[family]))
    return frozenset(map(chr, font_manager.get_font(path).get_charmap()))


def _is_usable(font: FT2Font) -> bool:
    """A last-resort font has a box for every character."""
    return font.scalable and "lastresort" not in font.family_name.lower().replace(" ", "")


def _preference(path: str) -> tuple[bool, bool, str]:
    """Plain faces without serifs come first, as they match the rest of a figure."""
    name = path.lower()
    return any(style in name for style in ("bold", "italic", "oblique")), "sans" not in name, name
