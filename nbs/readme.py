"""Write README.md from index.ipynb. `make export` runs this."""

import json
import re
from pathlib import Path

folder = Path(__file__).parent
parts = ["<!-- Generated from nbs/index.ipynb by `make export`. -->"]
for cell in json.loads((folder / "index.ipynb").read_bytes())["cells"]:
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        parts.append(re.sub(r"\]\((?!https?:|#)", "](nbs/", source))
    elif not source.startswith("#|"):
        parts.append(f"```python\n{source}\n```")
(folder.parent / "README.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
