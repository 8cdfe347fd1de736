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
    from csi_nbdev import CSI, Cohort, event_study, simulate_gait
    from csi_nbdev.support.style import panels

    names = ["child", "Age (years)", "gait score", "surgery"]
    cohort = Cohort(simulate_gait(2000, visits=4).iloc[:, :4].set_axis(names, axis=1), *names)
    left, right = panels(2)
    CSI().fit(cohort).plot_patient(4, ax=left).set_title("One simulated child", loc="left")
    event_study(cohort).plot(ax=right).set_title("All children (true effect 4.33)", loc="left")
    left.figure.savefig(figure, dpi=110)
