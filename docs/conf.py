"""Sphinx settings. `make docs` gathers the pages, notebooks and figures, and builds them with these."""

project = html_title = "grid-aggregation"
author = "the grid-aggregation maintainers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # for the sentences and figures that cells show
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_default_options = {"members": True}
# Several attributes may share one description, as in "short, long". Napoleon's own style for attributes
# would take all names but the last for a type, so they are listed as plain fields.
napoleon_custom_sections = [("Attributes", "params_style")]
html_theme = "sphinx_book_theme"
# The book theme has no top bar, but says so in a way that its parent theme misreads. The parent then adds a
# second search box, and a hidden second pair of menu buttons, which take the place of the visible ones.
no_top_bar = {f"navbar_{part}": [] for part in ("start", "center", "end", "persistent")}
html_theme_options = {"use_download_button": False, **no_top_bar}
html_context = {"default_mode": "light"}
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["book.css"]
