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
text = "\n\n".join(parts).replace("\n```\n\n```python\n", "\n\n")  # adjacent cells are one example
(folder.parent / "README.md").write_text(text + "\n", encoding="utf-8")

figure = folder / "_static" / "overview.png"
if not figure.exists():  # delete it to draw it again
    import numpy as np

    from csi_nbdev import CSI, Cohort, estimate_effect, simulate_gait
    from csi_nbdev.support.style import panels

    def truth(since):
        return 6 * (1 - np.exp(-since.clip(0) / 2))

    visits = simulate_gait(3000, visits=5, effect=0)
    visits["gdi"] += truth(visits.age - visits.surgery_age).fillna(0)
    words = {"labels": {"gdi": "gait score"}, "units": {"age": "years"}}
    cohort = Cohort(visits, "patient", "age", "gdi", "surgery_age", **words)
    treated = (visits.age > visits.surgery_age).groupby(visits.patient).agg(["sum", "size"])
    child = treated.query("sum == 3 and size == 5").index[0]
    left, right = panels(2)
    CSI(effect="smooth").fit(cohort).plot_patient(child, ax=left)
    left.set_title("CSI: the course of one simulated child", loc="left")
    estimate_effect(cohort).plot(ax=right)
    since = np.linspace(0, right.lines[1].get_xdata().max())
    right.plot(since, truth(since), ":", color="black", label="truth")
    right.set_title("estimate_effect, with 95% confidence bands", loc="left")
    right.legend(fontsize="small")
    left.figure.savefig(figure, dpi=110)
