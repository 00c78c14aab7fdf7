"""The book's Sphinx extension: it makes the notebooks' tables and figures part of the book.

Each page links just the styles and scripts that it needs. The paper's tables and figures can be
searched for, and linked to from any page as ``[Table A4](#table-a4)``. JupyterLab knows none of
Sphinx's roles, so a notebook leads to a term or a class by an ordinary link:
``[front](glossary.md#pareto-front)``, ``[minimize](api.md#adgrmode.minimize)``.
"""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes

from adgrmode_study import protocol
from adgrmode_study.showing.interactive import links
from adgrmode_study.showing.interactive.inline import ASSETS, unload
from adgrmode_study.showing.numbering import _CHAPTERS

_PAGE = re.compile(r'<a data-page="(\w+)')
_EXHIBIT = re.compile(r'(<div class="exhibit[^"]*") id="([^"]*)"')
_PROBLEMS = {"dtlz": protocol.DTLZ, "wfg": protocol.WFG, "real_world": protocol.REAL_WORLD}


def _add_assets(_: Any, config: Any) -> None:
    config.html_static_path.append(str(ASSETS))


def _register(app: Any, tree: Any) -> None:
    """Let links and searches find the paper's tables and figures, and searches its problems."""
    page, top = app.env.docname, tree.next_node(nodes.section)
    outputs = "".join(node.astext() for node in tree.findall(nodes.raw))
    for title in _CHAPTERS.get(page, ()):
        name = title.lower().replace(" ", "-")
        if f'id="{name}"' not in outputs:  # other pages lead here, even after a tweak
            text = f"These parameters give no {title}. With the defaults, this page has it."
            top += nodes.paragraph(text=text, ids=[name])
        app.env.get_domain("std").note_hyperlink_target(name, page, name, title)
        tree += addnodes.index(entries=[("single", title, name, "main", None)])
    for problem in _PROBLEMS.get(page, ()):
        tree += addnodes.index(entries=[("single", problem, top["ids"][0], "main", None)])


def _register_definitions(app: Any, tree: Any) -> None:
    """Let links name the glossary's terms and the API's objects, as they name headings."""
    slugs = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    for glossary in tree.findall(addnodes.glossary):
        for term in glossary.findall(nodes.term):
            slug = term.astext().lower().replace(" ", "-")
            slugs[slug] = (term.line, term["ids"][0], term.astext())
    for signature in tree.findall(addnodes.desc_signature):
        for name in signature["ids"]:
            slugs[name] = (signature.line, name, name)


def _distinct_ids(_: Any, tree: Any) -> None:
    """A table or figure that is named like a heading, or like an earlier one, gets a number."""
    taken = {name for node in tree.findall(nodes.Element) for name in node["ids"]}

    def renamed(exhibit: re.Match[str]) -> str:
        name, number = exhibit[2], 1
        while name in taken:
            number += 1
            name = f"{exhibit[2]}-{number}"
        taken.add(name)
        return f'{exhibit[1]} id="{name}"'

    for output in list(tree.findall(nodes.raw)):
        output[:] = [nodes.Text(_EXHIBIT.sub(renamed, output.astext()))]


def _link(app: Any, page: str, _: str, context: dict[str, Any], __: Any) -> None:
    body, names = unload(context.get("body", ""))
    # Thebe's settings come twice, which is a syntax error in the browser.
    scripts = context["script_files"]
    scripts[:] = {each.attributes.get("body") or each: each for each in scripts}.values()
    for name in names:
        if name.endswith(".css"):
            app.add_css_file(name, priority=900)
        else:
            app.add_js_file(name, loading_method="defer")
    if names and links.PAGE in app.env.found_docs:
        body = links.resolve(body, app.builder.get_relative_uri(page, links.PAGE))
    if names:
        context["body"] = _PAGE.sub(lambda link: _addressed(link, app.env.found_docs), body)


def _addressed(link: re.Match[str], pages: set[str]) -> str:
    return f'<a href="{link[1]}' if link[1] in pages else link[0]


def _unlink(app: Any, tree: Any) -> None:
    """In a chapter that is built alone, a link to another is just its text."""
    if not app.config.chapter_alone:
        return
    for link in list(tree.findall(addnodes.pending_xref)):
        target = link["reftarget"].partition("#")[0]
        if link["reftype"] in ("myst", "doc") and Path(target).stem not in app.env.found_docs:
            link.replace_self(link.children)


def setup(app: Any) -> dict[str, bool]:
    """Sphinx calls this."""
    for name in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering"):  # both act after reading
        app.extensions[name].parallel_read_safe = True
    app.connect("config-inited", _add_assets)
    app.connect("doctree-read", _distinct_ids)
    app.connect("doctree-read", _register)
    app.connect("doctree-read", _register_definitions)
    app.add_config_value("chapter_alone", False, "env")
    app.connect("doctree-read", _unlink)
    app.connect("html-page-context", _link)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
