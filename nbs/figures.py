"""Figures on the site: each has a description for its alt text, and its panels stack on a phone."""

import base64
import html
from io import BytesIO

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

WIDEST = 800  # pixels; a wider figure has two columns of panels
BETWEEN = " Next panel: "


def describe(figure):
    """A sentence for each panel, from its title, its axes and its legend."""
    sentences = []
    for ax in figure.axes:
        title = ax.get_title("left") or ax.get_title()
        labels = " against ".join(filter(None, [ax.get_ylabel(), ax.get_xlabel()]))
        shown = ", ".join(ax.get_legend_handles_labels()[1])
        parts = title, labels and f"A plot of {labels}", shown and f"It shows {shown}"
        sentences.append(" ".join(f"{part}." for part in parts if part))
    return " ".join(BETWEEN.join(sentences).replace("\n", ". ").split())


def describe_figures():
    """Make that description the plain text that a notebook stores beside each figure."""
    Figure.__repr__ = describe


def columns_of(image):
    """The image, cut in two at the widest blank strip near its middle if it is wide."""
    is_blank = np.asarray(image.convert("L")).min(axis=0) > 250
    is_blank[: int(0.38 * image.width)] = is_blank[int(0.62 * image.width) :] = False
    starts, ends = np.flatnonzero(np.diff(1 * is_blank)).reshape(-1, 2).T
    if image.width <= WIDEST or not len(starts):
        return [image]
    cut = (starts + ends)[np.argmax(ends - starts)] // 2
    return [image.crop((a, 0, b, image.height)) for a, b in [(0, cut), (cut, image.width)]]


def as_html(data):
    """The HTML for a notebook's output that holds a PNG image."""
    parts = columns_of(Image.open(BytesIO(base64.b64decode(data["image/png"]))))
    texts, tags = data["text/plain"].split(BETWEEN), []
    for k, part in enumerate(parts):
        part.save(file := BytesIO(), "png")
        source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
        alt = html.escape(BETWEEN.join(texts[k :: len(parts)]))
        tags.append(f'<img src="{source}" alt="{alt}" width="{part.width}">')
    return f'<div class="panels">{"".join(tags)}</div>'
