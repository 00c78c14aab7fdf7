// Sphinx's search, taught the short ways to name a table or figure, and what an excerpt leaves out.
document.addEventListener("readystatechange", () => {
  if (typeof Search === "undefined") return;
  const { query, htmlToText } = Search;
  const furniture = `summary, details.hide, button, form, .headerlink, .files, p.key,
    .bd-header-article, .onlyprint, footer, .bd-sidebar-secondary`;

  Search.query = (typed) => query(
    typed
      .replace(/\bfig(?:ure)?\.?\s*(?=\d)/i, "Figure ")
      .replace(/\b(?:tab(?:le)?\.?\s*)?a[ .]?(?=\d\b)/i, "Table A")
      .replace(/\btab(?:le)?\.?\s*(?=\d)/i, "Table ")
      .replace(/\b(dtlz|wfg)[ -](?=\d)/i, "$1"));

  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(furniture).forEach((part) => part.remove());
    return htmlToText(page.documentElement.outerHTML, anchor).replace(/\s+/g, " ");
  };
}, { once: true });
