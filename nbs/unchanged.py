"""What a notebook's results depend on, so that the tests and the site need not run it again."""

import hashlib
import json
import os
import re
import sys
from functools import cache
from importlib.metadata import distributions
from importlib.util import resolve_name
from pathlib import Path

import csi_nbdev

NBS, PACKAGE = Path(__file__).resolve().parent, Path(csi_nbdev.__file__).parent
IMPORT = re.compile(r"from ([\w.]+) import (\([^)]*\)|.*)")
# A notebook that starts a process or looks through the project's files may depend on any of them.
UNTRACEABLE = re.compile(r"subprocess|runpy|import_module|__file__|\"\.\./?\"|\.\./\w+\.\w+\"")


def modules_named(code, package="csi_nbdev"):
    """The files of our modules that some code imports, exports or names in a text."""
    names = set(re.findall(r"csi_nbdev(?:\.\w+)+", code))
    names |= {f"csi_nbdev.{name}" for name in re.findall(r"#\| default_exp (\S+)", code)}
    for module, imported in IMPORT.findall(code):
        module, words = resolve_name(module, package), re.findall(r"\w+", imported)
        names |= {module, *(f"{module}.{word}" for word in words)}
        if module == "csi_nbdev":
            homes = csi_nbdev._HOMES.items()
            names |= {f"csi_nbdev.{home}" for home, own in homes if set(own) & set(words)}
    stems = (name.split(".")[1:] for name in names if name.startswith("csi_nbdev."))
    files = {PACKAGE / ("/".join(stem[:n]) + ".py") for stem in stems for n in range(1, 5)}
    return {file for file in files if file.exists()}


@cache
def imports_of(file):
    package = ".".join(file.parent.relative_to(PACKAGE.parent).parts)
    return modules_named(file.read_text(encoding="utf-8"), package)


def reached(code):
    """The modules that some code imports, directly or through others."""
    found, new = set(), modules_named(code)
    while new:
        found |= new
        new = set().union(*map(imports_of, new)) - found
    return found


@cache
def hash_of(file):
    return hashlib.sha256(file.read_bytes()).hexdigest()


@cache
def surroundings():
    """The Python, the packages, the real cohorts, the stored tables and these scripts."""
    versions = sorted(f"{each.name} {each.version}" for each in distributions())
    cohorts = Path(os.environ.get("CSI_DATA") or NBS / "none").glob("*.csv")
    files = [*cohorts, *NBS.glob("*.py"), *NBS.glob("*/results/*"), *NBS.glob("*/fixtures/*")]
    return [sys.version, *versions, *map(hash_of, sorted([*files, PACKAGE / "__init__.py"]))]


def digest_of(path):
    """A hash that changes whenever running the notebook could give another result."""
    cells = json.loads(path.read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    files = reached(code)
    if UNTRACEABLE.search(code):
        files = {*PACKAGE.rglob("*.py"), *NBS.rglob("*.ipynb"), *NBS.rglob("*.md")}
        files |= {file for file in NBS.parent.iterdir() if file.is_file()}
    parts = [code, *surroundings(), *map(hash_of, sorted(files))]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
