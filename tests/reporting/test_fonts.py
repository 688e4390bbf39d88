"""A label in Chinese or Japanese is drawn, or else shown as codes with a warning."""

import warnings

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import harness
from harness.reporting.graphics.style import saved

LABELS = ["波長", "あ"]


def font_with(characters, path):
    """A TrueType font that draws each of the characters as a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()}
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(char): "triangle" for char in characters})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Triangles", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


def drawn_labels():
    """The row labels of a drawing, after saving it. Matplotlib warns of each empty box."""
    instance = harness.Instance([[1, 0], [1, 1]], row_labels=LABELS)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure = harness.plot(instance, harness.solve(instance, "matching"))
        for kind in ("png", "pdf"):
            saved(figure, kind)
    return [label.get_text() for label in figure.axes[0].get_yticklabels()]


@pytest.fixture
def installed(monkeypatch):
    """The paths of the system's fonts, which start out empty."""
    paths = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    return paths


def test_an_installed_font_that_has_the_characters_is_used(installed, tmp_path, caplog):
    (tmp_path / "damaged.ttf").write_bytes(b"no font")
    installed += [str(tmp_path / "damaged.ttf"), font_with("".join(LABELS), tmp_path / "t.ttf")]
    assert drawn_labels() == LABELS
    assert "no installed font" not in caplog.text


@pytest.mark.usefixtures("installed")
def test_without_such_a_font_the_codes_are_drawn_and_a_warning_says_why(caplog):
    assert drawn_labels() == ["[U+6CE2][U+9577]", "[U+3042]"]
    assert "no installed font has 3 of the characters" in caplog.text
