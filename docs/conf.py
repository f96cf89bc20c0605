"""Sphinx settings. `make docs` gathers the pages, notebooks and figures, and builds them with these."""

project = html_title = "grid-aggregation"
author = "the grid-aggregation maintainers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # for the tables of verdicts
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_default_options = {"members": True}
# Several attributes may share one description, as in "short, long". Napoleon's own style for attributes
# would take all names but the last for a type, so they are listed as plain fields.
napoleon_custom_sections = [("Attributes", "params_style")]
html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": False}
html_context = {"default_mode": "light"}
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["book.css"]
