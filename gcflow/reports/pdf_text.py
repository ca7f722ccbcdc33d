"""Fonts, line breaking and column widths for the PDF. Text is measured and drawn as it is, never as markup."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from gcflow.reports.document import Marked, Strong

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
WORDS = re.compile(r"[^ ]+ *| +")
PIECES = re.compile(r"[^_/-]*[_/-]|[^_/-]+")
LONGEST_UNBROKEN = 0.3
"""As a share of the table's width. A longer word is broken before other columns are squeezed."""


@cache
def drawable_characters() -> frozenset[str]:
    """Registers the fonts, which come with matplotlib and cover Cyrillic."""
    fonts = [TTFont(name, Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(map(chr, set.intersection(*(set(font.face.charToGlyph) for font in fonts)))) | {"\n"}


def drawable(text: str) -> str:
    """A character that the font lacks is spelled out, so that two names never look alike."""
    known = drawable_characters()
    text = text.replace("\r\n", "\n").replace("\t", " ")
    return text if known.issuperset(text) else "".join(c if c in known else f"[U+{ord(c):04X}]" for c in text)


def font_of(text: str) -> str:
    return BOLD if isinstance(text, Marked | Strong) else REGULAR


@lru_cache(maxsize=65536)
def width_of(text: str, font: str, size: float) -> float:
    return float(pdfmetrics.stringWidth(text.rstrip(" "), font, size))


def wrap(text: str, font: str, size: float, width: float) -> list[str]:
    """Break at spaces; a word that does not fit, after a hyphen or the like; failing that, anywhere."""

    def fits(piece: str) -> bool:
        return width_of(piece, font, size) <= width + 0.01

    lines = []
    for paragraph in drawable(text).split("\n"):
        line = ""
        for word in [paragraph] if fits(paragraph) else WORDS.findall(paragraph):
            for piece in [word] if fits(word) else PIECES.findall(word):
                for bit in [piece] if fits(piece) else piece:
                    if line and not fits(line + bit):
                        lines.append(line.rstrip(" "))
                        line = ""
                    line += bit
        lines.append(line)
    return lines


def column_widths(rows: Sequence[Sequence[str]], size: float, total: float) -> list[float]:
    """Each column gets room for its longest word, and the rest is shared out. The first row is the head."""
    least, most = [], []
    for head, *cells in zip(*rows, strict=True):
        texts = {(drawable(text), font_of(text)) for text in cells}
        words = {(word, font) for text, font in {*texts, (head, BOLD)} for word in re.split("[ \n]", text)}
        longest_word = max(width_of(word, font, size) for word, font in words)
        longest_line = max((width_of(line, font, size) for text, font in texts for line in text.split("\n")), default=0)
        least.append(min(longest_word, LONGEST_UNBROKEN * total))
        most.append(max(longest_word, longest_line))
    if sum(most) <= total:
        return [width + (total - sum(most)) / len(most) for width in most]
    if sum(least) >= total:
        return _capped(least, [0.0] * len(least), total)
    return _capped(most, least, total)


def _capped(wanted: list[float], least: list[float], total: float) -> list[float]:
    """The widest columns give way first, none below its least."""
    low, high = 0.0, max(wanted)
    for _ in range(30):
        cap = (low + high) / 2
        used = sum(max(floor, min(width, cap)) for width, floor in zip(wanted, least, strict=True))
        low, high = (cap, high) if used <= total else (low, cap)
    return [max(floor, min(width, low)) for width, floor in zip(wanted, least, strict=True)]
