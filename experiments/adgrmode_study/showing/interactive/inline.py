"""The styles and scripts in ``assets``. Each output carries those that it needs.

So a notebook works wherever it is opened. The book swaps them for one linked copy of each.
"""

import re
from functools import cache
from pathlib import Path

ASSETS = Path(__file__).parent / "assets"
_CARRIED = re.compile(r'<(style|script) data-asset="([\w.]+)">.*?</\1>', re.DOTALL)


@cache
def carry(name: str) -> str:
    """The file ``name`` as an HTML element."""
    tag = "style" if name.endswith(".css") else "script"
    return f'<{tag} data-asset="{name}">{(ASSETS / name).read_text(encoding="utf-8")}</{tag}>'


def unload(html: str) -> tuple[str, list[str]]:
    """``html`` without the files that it carries, and their names in order."""
    names = dict.fromkeys(name for _, name in _CARRIED.findall(html))
    return _CARRIED.sub("", html), list(names)
