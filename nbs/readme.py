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

figure = folder / "_static" / "overview.png"
if not figure.exists():  # delete it to draw it again
    from csi_nbdev import CSI, Cohort, estimate_effect, simulate_gait
    from csi_nbdev.support.style import panels

    cohort = Cohort(simulate_gait(600, visits=4), "patient", "age", "gdi", "surgery_age")
    left, right = panels(2)
    CSI().fit(cohort).plot_patient(4, ax=left)
    estimate_effect(cohort, effect="smooth").plot(ax=right)
    left.figure.savefig(figure, dpi=110)
