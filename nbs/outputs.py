"""Store the outputs of the pages that people read, so that they show without a build.

`make outputs` runs this. A page keeps a fingerprint of the code that made its outputs.
"""

import hashlib
import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from uuid import uuid4

import click
import nbformat
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbdev.clean import clean_nb
from nbformat.v4.rwbase import rejoin_lines

from csi_nbdev.studies.datasets import FILES

NBS = Path(__file__).resolve().parent
KEY = "outputs_of"  # settings.ini tells nbdev_clean to keep it
MOST_BYTES = 8_000_000  # every refresh stays in the history, so clones must not grow fast
LISTED = r"(?m)^(?:-|\d+\.) \[.+?\]\(([\w./]+)\.(ipynb|md)\)"  # an entry of an index
TIME_AND_VALUE = [{"age", "sbp"}, *({*roles[1:3]} for roles in FILES.values())]


class Refused(Exception):
    """These outputs must not be stored."""


def read(path):
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def pages():
    """The notebooks of the manual: the home page, and those that an index lists."""
    found = {NBS / "index.ipynb"}
    for index in NBS.glob("*/index.md"):
        links = re.findall(LISTED, index.read_text(encoding="utf-8"))
        found.update((index.parent / f"{x}.ipynb").resolve() for x, kind in links if kind != "md")
    return sorted(found)


def is_hidden(cell):
    return cell.source.startswith("#| hide")


def cells_to_run(notebook):
    """The code cells, without the hidden checks that close the page."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    while cells and is_hidden(cells[-1]):
        cells.pop()
    return cells


def fingerprint(notebook):
    """A hash of the code that runs, and of the committed tables if the page reads them."""
    parts = [cell.source for cell in cells_to_run(notebook)]
    if any("results/" in part for part in parts):
        tables = sorted(NBS.glob("studies/results/*.csv"))
        parts += [table.read_text(encoding="utf-8") for table in tables]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


def is_fresh(path):
    notebook = read(path)
    return notebook.metadata.get(KEY) == fingerprint(notebook)


def stored_bytes(path):
    return sum(len(json.dumps(cell.get("outputs", []))) for cell in read(path).cells)


def tidy(outputs, name):
    """The outputs without what differs between runs. `name` is unique to their cell."""
    kept = []
    cell = nbformat.from_dict({"cell_type": "code", "outputs": outputs})
    for output in rejoin_lines(nbformat.from_dict({"cells": [cell]})).cells[0].outputs:
        if output.get("name") == "stderr":  # progress bars, compiling, and warnings with paths
            continue
        if output.output_type == "stream" and kept and kept[-1].output_type == "stream":
            kept[-1].text += output.text
            continue
        data = output.get("data", {})
        if "text/html" in data:  # a pandas Styler draws a random id
            data["text/html"] = re.sub(
                r"\bT_[0-9a-f]{5}", f"T_{name}_{len(kept)}", data["text/html"]
            )
        kept.append(output)
    return kept


def inspect_text(text, real):
    """Refuse an output that must not be committed. `real` says that the page reads real data."""
    if "Skipped: set CSI_DATA" in text:
        raise Refused("it needs a real cohort. Set CSI_DATA to the folder that holds it.")
    folders = [NBS.parent, Path.home(), gettempdir(), os.environ.get("CSI_DATA")]
    for folder in filter(None, folders):
        if f"{folder}{os.sep}" in text:
            raise Refused(f"an output shows a path in {folder}. Show the file's name alone.")
    if re.search(r"^(CPU times|Wall time):|per loop \(mean", text, re.MULTILINE):
        raise Refused("an output shows a timing. Timings belong in `make bench`.")
    headers = [set(line.split()) for line in text.splitlines() if line.startswith(" ")]
    if real and any(columns <= header for header in headers for columns in TIME_AND_VALUE):
        raise Refused("an output lists visits of a real cohort. Show a figure or a summary.")


class OnSocketFiles(AsyncKernelManager):
    """A kernel that needs no TCP port. Kernels that start together can pick the same port."""

    folder = TemporaryDirectory()

    def __init__(self, **settings):
        super().__init__(transport="ipc", ip=f"{self.folder.name}/{uuid4().hex[:12]}", **settings)


KERNELS = OnSocketFiles if os.name == "posix" else AsyncKernelManager


def refresh(path):
    """Run a notebook in a new kernel and store its outputs. A failure leaves the file alone."""
    notebook = read(path)
    metadata = {**notebook.metadata, KEY: fingerprint(notebook)}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = []
    cells = cells_to_run(notebook)
    start = f"__import__('runpy').run_path({str(NBS / 'figures.py')!r})['describe_figures']()"
    run = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(start), *cells])
    environment = {**os.environ, "PYTHONHASHSEED": "0"}
    environment.pop("MPLBACKEND", None)  # so that figures are drawn inline
    quiet = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
    client = NotebookClient(
        run, timeout=600, kernel_name="python3", extra_arguments=quiet, kernel_manager_class=KERNELS
    )
    client.execute(cwd=path.parent, env=environment)

    real = any(re.search(r"real_data|studies\.datasets", cell.source) for cell in cells)
    for number, (cell, ran) in enumerate(zip(cells, run.cells[1:], strict=True)):
        outputs = tidy(ran.outputs, number)
        for output in outputs:
            texts = [v for k, v in output.get("data", {}).items() if k.startswith("text/")]
            for text in [output.get("text", ""), *texts]:
                if not is_hidden(cell) or text.startswith("Skipped"):
                    inspect_text(text, real)
        cell.outputs = [] if is_hidden(cell) else outputs
    notebook.metadata = nbformat.from_dict(metadata)
    as_json = json.loads(nbformat.writes(notebook))
    clean_nb(as_json, allowed_metadata_keys=[KEY])  # also drops counts and memory addresses
    text = json.dumps(as_json, indent=1, sort_keys=True, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8")


def try_refresh(path):
    """Refresh a page, and return what went wrong, if anything."""
    try:
        refresh(path)
    except (Refused, CellExecutionError) as error:
        return f"{path.name} was left as it was: {error}"
    click.echo(f"Stored the outputs of {path.name}")
    return None


@click.command()
@click.argument("named", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--all", "everything", is_flag=True, help="Run every page, changed or not.")
@click.option("--check", is_flag=True, help="Run nothing, and fail if a page is out of date.")
def main(named, everything, check):
    """Run the NAMED notebooks, or else the pages whose code has changed, and store the outputs."""
    chosen = [path.resolve() for path in named] or pages()
    if check:
        stale = [path for path in chosen if not is_fresh(path)]
        problems = [f"{os.path.relpath(p)} is out of date. Run 'make outputs'." for p in stale]
    else:
        due = [path for path in chosen if named or everything or not is_fresh(path)]
        with ThreadPoolExecutor(2) as pool:
            problems = [problem for problem in pool.map(try_refresh, due) if problem]
    size = sum(map(stored_bytes, {*chosen, *pages()}))
    if size > MOST_BYTES:
        problems.append(f"The outputs take {size:,} bytes. Keep them under {MOST_BYTES:,}.")
    if problems:
        raise click.ClickException("\n".join(problems))


if __name__ == "__main__":
    main()
