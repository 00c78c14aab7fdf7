title: ad-GrMODE, replicated
author: the adgrmode contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build]

execute:
  execute_notebooks: "off"  # papermill has run them

bibtex_bibfiles: [references.bib]

latex:
  use_jupyterbook_latex: false  # unused, and it would keep Sphinx to one process

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  extra_extensions:
    - adgrmode_book.sources
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - adgrmode_book.pages
    - adgrmode_book.timings
  config:
    bibtex_default_style: plain
    bibtex_reference_style: author_year
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_ivar: true
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_theme_options:
      use_download_button: true
      use_fullscreen_button: false
      navbar_persistent: []
