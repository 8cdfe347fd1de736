"""Run the examples of the pages that store no outputs, for the site. `make docs` runs this.

Each page runs in a copy of one process that has loaded the library, which saves starting a kernel.
Its outputs are kept until its code, or a module that it imports, changes. The notebooks in
`checks/` are tests from start to end, so they are left to `make test`.
"""

import json
import multiprocessing
import os
import sys
from importlib import import_module
from multiprocessing.connection import wait

from execnb.shell import CaptureShell
from figures import describe_figures
from layout import examples_of, module_of
from outputs import NBS, is_fresh, read, tidy
from unchanged import digest_of

FOLDER = NBS.parent / "_docs" / "examples"


def place_of(path):
    return FOLDER / path.relative_to(NBS).with_suffix(".json")


def kept_for(path):
    """The digest of the page when it was last run, and the outputs by the cells' ids."""
    place = place_of(path)
    return json.loads(place.read_bytes()) if place.exists() else ["", {}]


def run(path, shell=None):
    """Run a page's examples against its exported module, as the tests do, and keep the outputs."""
    os.chdir(path.parent)
    shell, notebook, outputs = shell or new_shell(), read(path), {}
    if module := module_of(notebook):
        shell.user_ns.update(vars(import_module(module)), __name__="__main__")
    for number, cell in enumerate(examples_of(notebook)):
        outputs[cell.id] = tidy(shell.run(cell.source), number)
        if shell.exc:
            raise SystemExit(f"{path} failed with {shell.exc!r} in:\n{cell.source}")
    place_of(path).parent.mkdir(parents=True, exist_ok=True)
    place_of(path).write_text(json.dumps([digest_of(path), outputs]), encoding="utf-8")


def new_shell():
    """A shell in which the library and its compiled code are loaded."""
    describe_figures()
    shell = CaptureShell(mpl_format="png")
    shell.run("""
def warm_up():
    import csi_nbdev as csi, csi_nbdev.report.output, csi_nbdev.support.testing
    cohort = csi.Cohort(csi.simulate_gait(99), "patient", "age", "gdi", "surgery_age")
    csi.CSI().fit(cohort), csi.estimate_effect(cohort)
warm_up()""")
    return shell


def main():
    paths = sorted({*NBS.rglob("*.ipynb")} - {*NBS.glob("checks/*"), *NBS.rglob(".ipynb_*/*")})
    due = [path for path in paths if kept_for(path)[0] != digest_of(path) and not is_fresh(path)]
    can_fork = sys.platform == "linux"
    context = multiprocessing.get_context("fork" if can_fork else "spawn")
    shell, running, failed = new_shell() if due and can_fork else None, {}, False
    while due or running:
        if due and len(running) < (os.cpu_count() or 1):
            process = context.Process(target=run, args=(due.pop(), shell))
            process.start()
            running[process.sentinel] = process
        else:
            process = running.pop(wait(running)[0])
            process.join()
            failed |= process.exitcode != 0
    sys.exit(failed)


if __name__ == "__main__":
    main()
