"""Panels as PNG and PDF, and a page that shows them."""

import html
import math
import re
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from .measurements import ERROR_FLOOR
from .panels import Panel as Panel
from .panels import draw

DATA_BANDS = (
    f"Dark grey bands are the errors of the data; light grey ones have {ERROR_FLOOR:.0%} added."
)


def file_name(title: str) -> str:
    return re.sub(r"[^a-z0-9_]+", "-", title.lower().replace("'", "")).strip("-")[:200]


def save(panels: Sequence[Panel], folder: Path, title: str) -> str:
    """One figure of the panels, as NAME.png and NAME.pdf. Returns the name."""
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    width, height = (4.1 * columns, 4.1 * rows) if len(panels) > 1 else (5.6, 5.2)
    figure = Figure(figsize=(width, height))
    below = 1.1 if any(panel.first.ticks for panel in panels) else 0.55
    margins = 0.8 / width, below / height, 1 - 0.25 / width, 1 - 0.3 / height
    sides = dict(zip(("left", "bottom", "right", "top"), margins, strict=True))
    grid = figure.add_gridspec(rows, columns, wspace=0.25, hspace=0.25, **sides)
    for index, panel in enumerate(panels):
        if panel.has_ratios:
            pair = grid[index].subgridspec(2, 1, height_ratios=(2, 1), hspace=0)
            top = figure.add_subplot(pair[0])
            draw(panel, top, figure.add_subplot(pair[1], sharex=top))
        else:
            draw(panel, figure.add_subplot(grid[index]), None)
    name = file_name(title)
    figure.savefig(folder / f"{name}.png", dpi=100)
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})
    return name


def write_index(folder: Path, title: str, text: str, figures: dict[str, str]) -> Path:
    """`figures` gives the caption for each name. `text` is shown as it is laid out."""
    shown = "".join(
        f'<figure><a href="{name}.pdf"><img src="{name}.png" alt="{html.escape(caption)}"></a>'
        f"<figcaption>{html.escape(caption)}</figcaption></figure>\n"
        for name, caption in figures.items()
    )
    index = folder / "index.html"
    index.write_text(
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<title>{html.escape(title)}</title>\n"
        "<style>body{font-family:sans-serif;margin:2em}pre{overflow:auto}img{max-width:100%}"
        "figure{display:inline-block;margin:0 0 1.5em;text-align:center}</style>\n"
        f"<h1>{html.escape(title)}</h1>\n<pre>{html.escape(text)}</pre>\n{shown}</html>\n",
        encoding="utf-8",
        errors="replace",
    )
    return index
