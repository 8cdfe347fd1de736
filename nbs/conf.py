"""Sphinx settings. `make docs` runs every notebook and renders it as a page."""

import ast
import json
import os
import re
from configparser import ConfigParser
from pathlib import Path

settings = ConfigParser(delimiters=["="])
settings.read(Path(__file__).parents[1] / "settings.ini", encoding="utf-8")
project = html_title = settings["DEFAULT"]["lib_name"]
release, author = settings["DEFAULT"]["version"], settings["DEFAULT"]["author"]

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
exclude_patterns = ["**.ipynb_checkpoints"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2
nb_execution_mode = "force"
nb_execution_timeout = 600
nb_execution_raise_on_error = True
nb_output_stderr = "remove"
nb_merge_streams = True
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_rtype = False
default_role = "literal"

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

# Kernels draw their figures inline, and run quietly without the user's IPython settings.
os.environ.pop("MPLBACKEND", None)
os.environ["IPYTHONDIR"] = str(ipython := Path(__file__).parents[1] / ".venv" / "ipython")
(ipython / "profile_default").mkdir(parents=True, exist_ok=True)
(ipython / "profile_default" / "ipython_config.py").write_text("c.IPKernelApp.log_level = 'ERROR'")


def _present(cell, longest):
    """Drop a code cell's directive, and hide or fold what a reader does not need."""
    source = "".join(cell["source"])
    cell["source"] = code = re.sub(r"^#\|.*\n?", "", source, flags=re.MULTILINE)
    body = ast.parse(code).body
    names = [node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    if source.startswith("#| hide") or (
        source.startswith("#|") and all(isinstance(n, ast.Import | ast.ImportFrom) for n in body)
    ):
        cell["metadata"]["tags"] = ["remove-cell"]
    elif source.startswith("#| echo: false"):
        cell["metadata"]["tags"] = ["remove-input"]
    elif source.startswith("#| export") and (code.count("\n") > longest or not names):
        shown = ", ".join([name for name in names if name[0] != "_"] or names)
        label = f"the source of {shown}" if shown else "the set-up"
        cell["metadata"]["tags"] = ["hide-input"]
        cell["metadata"]["mystnb"] = {"code_prompt_show": f"Show {label}"}


def prepare(app, name, source):
    if app.env.doc2path(name).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    cells = notebook["cells"]
    while "".join(cells[-1]["source"]).startswith("#| hide"):  # closing checks are pytest's job
        cells.pop()
    for cell in cells:
        if cell["cell_type"] == "code":
            _present(cell, longest=0 if name.startswith("studies/") else 30)
    if name == "index":
        toctree = "\n".join(["```{toctree}", ":hidden:", *SECTIONS, "```"])
        cells.append({"cell_type": "markdown", "id": "toc", "metadata": {}, "source": toctree})
    source[0] = json.dumps(notebook)


def setup(app):
    # This extension only copies files, but does not say that it is safe.
    mathjax = app.extensions["sphinx-mathjax-offline"]
    mathjax.parallel_read_safe = mathjax.parallel_write_safe = True
    app.connect("source-read", prepare)
