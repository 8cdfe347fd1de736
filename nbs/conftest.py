"""Collect notebooks as tests: each cell that is not exported runs against the exported module."""

import ast
import importlib
import json
import os
import re
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "agg"


def pytest_collect_file(file_path, parent):
    if file_path.suffix == ".ipynb":
        return Notebook.from_parent(parent, path=file_path)
    return None


def uncalled_properties(code):
    """Hypothesis properties that the notebook defines and never uses: they would pass unseen."""
    nodes = list(ast.walk(ast.parse(code)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    return [
        node.name
        for node in nodes
        if isinstance(node, ast.FunctionDef)
        and any(ast.unparse(mark).startswith("given(") for mark in node.decorator_list)
        and node.name not in used
    ]


class Notebook(pytest.File):
    def collect(self):
        self.module, self.namespace, self.pending = None, {}, []
        heading, sources = "top", []
        for number, cell in enumerate(json.loads(self.path.read_bytes())["cells"], 1):
            source = "".join(cell["source"])
            if cell["cell_type"] == "markdown":
                heading = [heading, *re.findall(r"^#+ (.+)", source, re.MULTILINE)][-1]
            elif target := re.match(r"#\| default_exp (\S+)", source):
                self.module = f"csi_nbdev.{target[1]}".removesuffix(".__init__")
            elif not source.startswith("#| export"):
                name = re.sub(r"\W+", "_", f"{number} {heading}").lower()
                sources.append(source)
                self.pending.append(Cell.from_parent(self, name=name, source=source))
        if unused := uncalled_properties("\n".join(sources)):
            raise self.CollectError(f"Properties that no cell calls: {unused}")
        return list(self.pending)

    def setup(self):
        exported = vars(importlib.import_module(self.module)) if self.module else {}
        self.namespace.update(exported, __name__="__main__")


class Cell(pytest.Item):
    def __init__(self, *, source, **kwargs):
        super().__init__(**kwargs)
        self.source = source

    def runtest(self):
        """Run this cell, after any earlier ones that `-k` left out."""
        from matplotlib import pyplot

        pending, before = self.parent.pending, Path.cwd()
        os.chdir(self.path.parent)
        try:
            while self in pending:
                cell = pending.pop(0)
                try:
                    exec(compile(cell.source, cell.name, "exec"), self.parent.namespace)
                except pytest.skip.Exception:
                    if cell is self:
                        raise
        finally:
            os.chdir(before)
            pyplot.close("all")

    def repr_failure(self, excinfo, style=None):
        frames = [entry for entry in excinfo.traceback if str(entry.path) == self.name]
        line = self.source.splitlines()[frames[-1].lineno] if frames else ""
        excinfo.traceback = excinfo.traceback.filter(lambda e: "site-packages" not in str(e.path))
        return f"{excinfo.getrepr(style='short', tbfilter=False)}\nIn the cell: {line.strip()}"

    def reportinfo(self):
        return self.path, 0, f"{self.path.stem}: {self.name}"
