"""Collect notebooks as tests: each cell that is not exported runs against the exported module."""

import ast
import importlib
import json
import os
import re
from itertools import groupby
from operator import attrgetter
from pathlib import Path

import pytest
from unchanged import digest_of

from csi_nbdev.support.testing import recorded_skips

os.environ["MPLBACKEND"] = "agg"


def pytest_collect_file(file_path, parent):
    if file_path.suffix == ".ipynb":
        return Notebook.from_parent(parent, path=file_path)
    return None


def pytest_configure(config):
    if os.environ.get("CSI_TEST") == "changed":
        config.pluginmanager.register(OnlyChanged(config))


class OnlyChanged:
    """Skip each notebook that passed last time, unless something that it depends on has changed."""

    def __init__(self, config):
        self.config, self.passed = config, config.cache.get("csi/passed", {})
        self.now, self.waiting = {}, {}  # by notebook: its digest, and its cells yet to pass

    @pytest.hookimpl(tryfirst=True)  # so that a cell which -k leaves out still counts
    def pytest_collection_modifyitems(self, items):
        for notebook, cells in groupby(items, attrgetter("parent")):
            digest = digest_of(notebook.path)
            for cell in cells:
                cell.user_properties.append(("notebook", [digest, len(notebook.pending)]))
                if self.passed.get(notebook.nodeid) == digest:
                    cell.add_marker(pytest.mark.skip("unchanged since it passed"))

    def pytest_runtest_logreport(self, report):
        if report.when == "call" and not report.failed:
            name, (digest, cells) = report.fspath, dict(report.user_properties)["notebook"]
            self.waiting[name] = self.waiting.get(name, cells) - 1
            self.now |= {} if self.waiting[name] else {name: digest}

    def pytest_sessionfinish(self):
        if not hasattr(self.config, "workerinput"):
            self.config.cache.set("csi/passed", self.passed | self.now)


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
        self.unavailable = {}  # the names that a skip left as None, with its reason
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

    def run(self, cell):
        """Run one cell, and return the reasons for which any of its checks were skipped."""
        with recorded_skips() as reasons:
            exec(compile(cell.source, cell.name, "exec"), self.namespace)
        names = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Name)]
        assigned = {name.id for name in names if isinstance(name.ctx, ast.Store)}
        read = {name.id for name in names} - assigned
        reasons += [reason for name, reason in self.unavailable.items() if name in read]
        for name in assigned:
            self.unavailable.pop(name, None)
            if reasons and name in self.namespace and self.namespace[name] is None:
                self.unavailable[name] = reasons[0]
        return reasons


class Cell(pytest.Item):
    def __init__(self, *, source, **kwargs):
        super().__init__(**kwargs)
        self.source = source

    def runtest(self):
        """Run this cell, after any earlier ones that `-k` left out.

        A cell that skips still runs to its end, as it does in Jupyter, so later cells find the
        names that it sets. A later cell that reads a name left as None counts as skipped too.
        """
        from matplotlib import pyplot

        notebook, before = self.parent, Path.cwd()
        os.chdir(self.path.parent)
        try:
            while self in notebook.pending:
                reasons = notebook.run(notebook.pending.pop(0))
        finally:
            os.chdir(before)
            pyplot.close("all")
        if reasons:
            pytest.skip(reasons[0])

    def repr_failure(self, excinfo, style=None):
        frames = [entry for entry in excinfo.traceback if str(entry.path) == self.name]
        line = self.source.splitlines()[frames[-1].lineno] if frames else ""
        excinfo.traceback = excinfo.traceback.filter(lambda e: "site-packages" not in str(e.path))
        return f"{excinfo.getrepr(style='short', tbfilter=False)}\nIn the cell: {line.strip()}"

    def reportinfo(self):
        return self.path, 0, f"{self.path.stem}: {self.name}"
