"""The book's Sphinx extension: each page links just the styles and scripts that it needs."""

from typing import Any

from adgrmode.study.showing.interactive import links
from adgrmode.study.showing.interactive.inline import ASSETS, unload


def _add_assets(_: Any, config: Any) -> None:
    config.html_static_path.append(str(ASSETS))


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
        context["body"] = body


def setup(app: Any) -> dict[str, bool]:
    """Sphinx calls this."""
    app.connect("config-inited", _add_assets)
    app.connect("html-page-context", _link)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
