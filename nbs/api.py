"""Write reference/api.md from the docstrings, as plain Markdown. `make export` runs this."""

import dataclasses
import inspect
import pkgutil
import re
import textwrap
from functools import cached_property
from pathlib import Path

import csi_nbdev

# A public name stands alone. A result, which users receive and never build, follows its module.
SECTIONS = {
    "Data": ["Cohort", "read_cohort", "simulate_gait"],
    "Models": ["CSI", "SLI", "FPCA", "StateSpace", "load"],
    "Checking forecasts": ["validate", "models.validation:Validation", "compare"],
    "Subtypes": ["Subtypes"],
    "Effects": [
        "estimate_effect",
        "inference.effect:Effect",
        "event_study",
        "inference.diagnostics:EventStudy",
        "placebo_test",
        "joint_model",
        "inference.joint.model:JointModel",
    ],
    "The paper's matrices": [
        "basis_matrix",
        "solve",
        "core.solver:Solution",
        "coordinatewise_soft_impute",
        "soft_longitudinal_impute",
        "core.paper:Imputation",
    ],
    "Warnings": ["DataWarning", "ConvergenceWarning", "ExtrapolationWarning"],
}
LISTS = {"Parameters", "Attributes", "Returns", "Raises", "Warns"}
WIDTH = 68  # of a signature, so that it needs no scrolling
OPENING = """<!-- Generated from the docstrings by `make export`. -->

# API

> Everything that `csi_nbdev` promises. Modules below the package are its inner workings, and may change."""  # noqa: E501


def find(entry):
    return pkgutil.resolve_name(f"csi_nbdev.{entry}" if ":" in entry else f"csi_nbdev:{entry}")


ENTRIES = {entry: find(entry) for entries in SECTIONS.values() for entry in entries}
NAMES = {thing.__name__ for thing in ENTRIES.values()}


def members(thing):
    """A class's public methods and properties, its own first, in the order of their source."""
    found = {}
    for base in getattr(thing, "__mro__", []):
        for name, member in vars(base).items():
            is_code = inspect.isroutine(member) or isinstance(member, property | cached_property)
            if is_code and name[0] != "_" and base.__module__.startswith("csi_nbdev"):
                found.setdefault(name, getattr(thing, name))
    return found


def link(name):
    return f"[`{name}`](#{name.lower().replace('.', '')})"


def prose(text):
    """Docstring text as Markdown: entries become links, and symbols such as * stay symbols."""
    pieces = re.split(r"(`[^`]+`)", text)
    pieces[::2] = [re.sub(r"([*_<$])", r"\\\1", piece) for piece in pieces[::2]]
    pieces[1::2] = [link(code[1:-1]) if code[1:-1] in NAMES else code for code in pieces[1::2]]
    return "".join(pieces)


def paragraphs(text):
    """Prose, with each `>>>` example in a code block."""
    blocks = []
    for block in re.split(r"\n\s*\n", text.strip()):
        words, prompt, code = block.partition(">>>")
        blocks += [prose(words.strip()), prompt and f"```pycon\n{prompt}{code}\n```"]
    return "\n\n".join(filter(None, blocks)).replace("\n```\n\n```pycon", "\n")


def bullets(title, text):
    """The items of a section: `names : type`, with the description indented below."""
    lines = []
    for item in re.split(r"\n(?=\S)", text.strip()):
        head, _, description = item.partition("\n")
        names, colon, kind = head.partition(" : ")
        if colon or (title != "Returns" and re.fullmatch(r"[\w*]+(, \w+)*", head)):
            head = ", ".join(f"**`{name}`**" for name in names.split(", "))
            head += f" : {prose(kind)}" if kind else ""
        else:
            head = link(head) if head in NAMES else prose(head)
        description = prose(" ".join(description.split()))
        lines.append(f"- {head}\\\n  {description}" if description else f"- {head}")
    return "\n".join(lines)


def docstring(thing):
    """A docstring in NumPy's style, as Markdown."""
    opening, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    parts = [paragraphs(opening)]
    for title, text in zip(rest[::2], rest[1::2], strict=True):
        parts += [f"**{title}**", bullets(title, text) if title in LISTS else paragraphs(text)]
    if dataclasses.is_dataclass(thing) and not rest and not hasattr(csi_nbdev, thing.__name__):
        fields = [field.name for field in dataclasses.fields(thing) if field.name[0] != "_"]
        parts += ["**Attributes**", bullets("Attributes", "\n".join(fields))]
    return "\n\n".join(filter(None, parts))


def signature(name, function):
    """How to call it. The types are left to the list of parameters."""
    given = inspect.signature(function).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in given if p.name != "self"])
    lines = textwrap.wrap(f"{name}{bare}", WIDTH, subsequent_indent="    ", break_on_hyphens=False)
    return "\n".join(["```python", *lines, "```"])


def describe(entry, described):
    """An entry's blocks. `described` maps each method that already has a heading to that name."""
    thing = ENTRIES[entry]
    name, shared = thing.__name__, []
    yield f"### {name}"
    if ":" not in entry and not (inspect.isclass(thing) and issubclass(thing, Warning)):
        yield signature(name, thing)
    yield docstring(thing)
    own = {}
    for short, member in members(thing).items():
        if member in described:
            shared.append(link(described[member]))
        else:
            own[member] = f"{name}.{short}"
    if shared:
        yield f"It shares {', '.join(shared)}."
    described.update(own)
    for member, full in own.items():
        yield f"#### `{full}`"
        yield (
            signature(full, member)
            if inspect.isfunction(member) or inspect.ismethod(member)
            else "*Property.*"
        )
        yield docstring(member)


def page():
    if missing := sorted(set(csi_nbdev.__all__) - NAMES):
        raise SystemExit(f"Add {', '.join(missing)} to SECTIONS in nbs/api.py.")
    contents, body, described = [], [], {}
    for title, entries in SECTIONS.items():
        contents.append(f"- {title}: " + ", ".join(link(ENTRIES[e].__name__) for e in entries))
        body.append(f"## {title}")
        for entry in entries:
            body.extend(describe(entry, described))
    return "\n\n".join(filter(None, [OPENING, "\n".join(contents), *body])) + "\n"


if __name__ == "__main__":
    (Path(__file__).parent / "reference" / "api.md").write_text(page(), encoding="utf-8")
