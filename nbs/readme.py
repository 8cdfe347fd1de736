"""Write README.md and its figure from index.ipynb and its outputs. `make export` runs this."""

import base64
import json
import re
from pathlib import Path

NBS, FIGURE = Path(__file__).parent, "_static/forecast.png"


def shown(output):
    """A stored output, as Markdown."""
    data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
    if "image/png" in data:
        (NBS / FIGURE).write_bytes(base64.b64decode(data["image/png"]))
        return f"![{data['text/plain']}]({FIGURE})"
    return data.get("text/markdown") or f"```text\n{''.join(output['text']).rstrip()}\n```"


parts = ["<!-- Generated from nbs/index.ipynb by `make export`. -->"]
for cell in json.loads((NBS / "index.ipynb").read_bytes())["cells"]:
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        parts.append(source)
    else:
        parts += [f"```python\n{source}\n```"] * (not source.startswith("#|"))
        parts += map(shown, cell["outputs"])
text = "\n\n".join(parts).replace("\n```\n\n```python\n", "\n\n")  # adjacent cells are one example
text = re.sub(r"\]\((?!https?:|#)", "](nbs/", text)
(NBS.parent / "README.md").write_text(text + "\n", encoding="utf-8")
