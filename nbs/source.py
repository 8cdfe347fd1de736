"""Write source.md, the one page that lists every source notebook. `make export` runs this."""

import json
from pathlib import Path

NBS = Path(__file__).resolve().parent
FOLDERS = {
    "support": "Messages, warnings, sections, the style of figures, and safe writing.",
    "core": "The numerical core, which knows only arrays: the solvers and the Kalman filter.",
    "core/low_rank": "The Newton step that CSI and FPCA share, and FPCA's likelihood.",
    "core/mixed": "Mixed models, and the distribution of a patient's later values.",
    "core/censored": "Values that are only known to lie beyond a limit.",
    "core/classes": "The latent classes behind `Subtypes`.",
    "core/scoring": "The errors by which a model is tuned.",
    "core/numerics": "General numerical tools.",
    "core/compiling": "How the loops become machine code.",
    "data": "From a table to a `Cohort`, and the simulators.",
    "data/schema": "What each column means.",
    "data/patients": "The visits and events, sorted by patient, and what is counted from them.",
    "data/checks": "The checks that run when a `Cohort` is made.",
    "files": "From a file to a table.",
    "files/formats": "One reader for each format.",
    "files/tables": "The header, the rows that are wanted, and wide layouts.",
    "files/values": "From cells to numbers.",
    "files/times": "From dates, labels and units to one time scale.",
    "design": "From a cohort to the solvers' arrays.",
    "models": "The models, and the tests of their forecasts.",
    "models/fitting": "Tuning and refitting.",
    "models/prediction": "Predictions, intervals, prognoses and their plots.",
    "models/storage": "Saving and loading.",
    "models/subtypes": "`Subtypes`.",
    "inference": "`estimate_effect`: the plan, the methods and the result.",
    "inference/average": "The average effect on the treated.",
    "inference/mixed": "The spline mixed model and its standard errors.",
    "inference/trials": "The tables of a trial.",
    "inference/joint": "The joint model.",
    "inference/checks": "The sensitivity analysis and the warnings.",
    "inference/answer": "The answer in words.",
    "report": "The whole analysis behind `csi fit`, and its report.",
    "studies": "What `csi demo` and `csi reproduce` run.",
    ".": "The command, and the package's public names.",
    "development": "Simulated data for the tests. Nothing under `development` is installed.",
    "development/studies": "The runs behind the studies.",
    "development/benchmarks": "The runs behind the benchmarks.",
    "checks": "Tests that span many modules.",
}
OPENING = """<!-- Generated from the notebooks' titles by `make export`. -->

# Source

Each module is exported from a notebook, which also explains and tests it. They are listed here from the bottom layer up, and the site's search leaves most of them out. [Architecture](reference/architecture.ipynb) says how they fit together."""  # noqa: E501


def sources():
    """The title of each notebook that exports a module or is a check."""
    titles = {}
    for path in sorted(NBS.rglob("*.ipynb")):
        text, name = path.read_text(encoding="utf-8"), path.relative_to(NBS)
        is_source = '"#| default_exp' in text or name.parts[0] == "checks"
        if is_source and ".ipynb_checkpoints" not in path.parts:
            titles[name] = json.loads(text)["cells"][0]["source"][0].lstrip("# ").strip()
    return titles


def page():
    links = {folder: [] for folder in FOLDERS}
    for name, title in sources().items():
        if (folder := name.parent.as_posix()) not in links:
            raise SystemExit(f"Add {folder} to FOLDERS in nbs/source.py.")
        links[folder].append(f"[{title}]({name.as_posix()})")
    parts = [
        f"## {'The top level' if folder == '.' else folder}\n\n{job}\n\n{' · '.join(links[folder])}"
        for folder, job in FOLDERS.items()
    ]
    return "\n\n".join([OPENING, *parts]) + "\n"


if __name__ == "__main__":
    (NBS / "source.md").write_text(page(), encoding="utf-8")
