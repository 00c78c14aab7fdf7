"""Any text as LaTeX that pdflatex prints, with no package and in any font encoding."""

# ruff: noqa: RUF001

import re
import unicodedata
from functools import cache

_SPELT = {c: rf"\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "—": "---",
    "‐": "-",
    "‘": "{`}",
    "’": "{'}",
    "“": "``",
    "”": "''",
    "⁄": "/",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "Œ": r"\OE{}",
    "ı": r"\i{}",
    "§": r"\S{}",
}
_SPELT |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo", strict=True))  # Greek that looks Latin
_MATHS = {
    "−": "-",
    "†": r"\dagger",
    "‡": r"\ddagger",
    "✓": r"\surd",
    "√": r"\surd",
    "≠": r"\neq",
    "≥": r"\geq",
    "≤": r"\leq",
    "≈": r"\approx",
    "∞": r"\infty",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "∗": r"\ast",
    "★": r"\star",
    "°": r"^\circ",
    "′": "'",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "↑": r"\uparrow",
    "↓": r"\downarrow",
    "∆": r"\Delta",
    "∇": r"\nabla",
    "ς": r"\varsigma",
}
for _letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ":  # the letters that TeX has a command for
    _name = unicodedata.name(_letter).split()[-1].replace("LAMDA", "LAMBDA")
    _MATHS[_letter] = "\\" + (_name.title() if _letter.isupper() else _name.lower())
_SPELT |= {c: f"${maths}$" for c, maths in _MATHS.items()}
# Each combining mark, and the command that puts it on a letter.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def escape(text: str) -> str:
    """``text`` as LaTeX that prints it."""
    text = unicodedata.normalize("NFC", text)
    pieces = re.split(r"(?<=-)(?=-)", text)  # two hyphens would join into a dash
    return "{}".join("".join(map(_character, piece)) for piece in pieces)


@cache
def _character(c: str) -> str:
    """Unicode says what most characters are made of: Ⅱ of two letters, and ₂ of a lowered 2."""
    if c in _SPELT:
        return _SPELT[c]
    if c.isspace():
        return " "
    if c.isascii():
        return c if c.isprintable() else ""
    kind = unicodedata.decomposition(c).partition(" ")[0]
    simpler = unicodedata.normalize("NFKC", c)
    if kind in _SCRIPTS:
        return f"{_SCRIPTS[kind]}{{{escape(simpler)}}}"
    if simpler != c:
        return escape(simpler)
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
        return letter
    # pdflatex has no such glyph, and prints its number. XeLaTeX and LuaLaTeX get the character.
    return rf"\ifdefined\Umathchar{{}}{c}\else{{[U+{ord(c):04X}]}}\fi{{}}"
