"""Sphinx settings. `make docs` renders every notebook as a page, as layout.py arranges it."""

import re
import sys
from configparser import ConfigParser
from pathlib import Path

import nbformat

sys.path.insert(0, str(Path(__file__).parent))
from examples import kept_for
from layout import lay_out
from outputs import LISTED, is_fresh, pages

settings = ConfigParser(delimiters=["="])
settings.read(Path(__file__).parents[1] / "settings.ini", encoding="utf-8")
project = html_title = settings["DEFAULT"]["lib_name"]
release, author = settings["DEFAULT"]["version"], settings["DEFAULT"]["author"]

extensions = ["myst_nb", "sphinx-mathjax-offline"]
exclude_patterns = ["**.ipynb_checkpoints"]
myst_enable_extensions = ["colon_fence", "dollarmath"]  # Quarto would try to run a backtick fence
myst_heading_anchors = 4
nb_execution_mode = "off"  # a page stores its outputs, or examples.py has made them
nb_render_markdown_format = "myst"
nb_merge_streams = True

html_theme = "pydata_sphinx_theme"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_show_copyright = html_show_sourcelink = html_copy_source = False
html_theme_options = {
    "navbar_align": "left",
    "footer_start": [],
    "footer_end": [],
    "secondary_sidebar_items": {"reference/api": ["page-toc"]},
}

SECTIONS = ["tutorials/index", "theory/index", "studies/index", "reference/index", "source"]

IN_MENU = set(pages())


def toctree(names):
    return "\n".join(["```{toctree}", ":hidden:", *names, "```"])


def prepare(app, name, source):
    path = Path(app.env.doc2path(name))
    if path.name == "index.md" and "{toctree}" not in source[0]:
        # An index is a plain list, which GitHub can show. Its links make the site's menu.
        links = [link for link, _ in re.findall(LISTED, source[0])]
        source[0] += "\n" + toctree(links)
    if path.suffix != ".ipynb":
        return
    notebook = nbformat.reads(source[0], as_version=4)
    is_source = name.split("/")[0] not in ("index", "tutorials", "theory", "reference")
    is_source &= not (name.startswith("studies") and path in IN_MENU)
    lay_out(notebook, is_source, {} if is_fresh(path) else kept_for(path)[1])
    if path not in IN_MENU:
        notebook.metadata.update(orphan=True, nosearch=True)
    closing = [f"{{download}}`Download this notebook <{path.name}>`"]
    closing += [toctree(SECTIONS)] if name == "index" else []
    notebook.cells.append(nbformat.v4.new_markdown_cell("\n\n".join(closing)))
    source[0] = nbformat.writes(notebook)


def setup(app):
    # This extension only copies files, but does not say that it is safe.
    mathjax = app.extensions["sphinx-mathjax-offline"]
    mathjax.parallel_read_safe = mathjax.parallel_write_safe = True
    app.connect("source-read", prepare)
