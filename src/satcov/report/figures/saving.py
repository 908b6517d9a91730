"""A run's figures, as files."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from satcov.files.storage import atomic
from satcov.report.figures.style import Drawer, styled
from satcov.report.view import View

_DOTS_PER_INCH = 200
_NEARLY_WHITE = 253  # of 255, in each of red, green and blue


def _skip_idle_measuring(figure: Figure) -> None:
    """Matplotlib measures all the ticks to place even an empty label, and to find each spine.

    Neither changes the picture, and together they are a third of the time of the layout.
    """
    for axes in figure.axes:
        for spine in axes.spines.values():
            spine.set_in_layout(False)
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():
                axis.set_label_coords(0, 0)


def _rendered(figure: Figure) -> Image.Image:
    """Draw the figure as pixels, and keep its layout so that no other format computes it again."""
    _skip_idle_measuring(figure)
    figure.set_dpi(_DOTS_PER_INCH)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    figure.set_layout_engine(None)
    return Image.fromarray(np.asarray(canvas.buffer_rgba()))  # type: ignore[no-untyped-call]


def _with_palette(image: Image.Image) -> Image.Image:
    """The image in 256 colours, which looks the same and makes a file a third of the size."""
    image = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    # Each colour is the mean of those that it replaces, which leaves the paper slightly grey.
    colours = np.array(image.getpalette()).reshape(-1, 3)
    colours[colours.min(axis=1) >= _NEARLY_WHITE] = 255
    image.putpalette(colours.ravel().tolist())
    return image


def _save(figure: Figure, files: list[Path]) -> None:
    image = _rendered(figure)
    for file in files:
        with atomic(file) as scratch:
            if file.suffix == ".png":
                _with_palette(image).save(scratch, "png", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
            else:
                # Without a date, a rerun gives the same bytes.
                metadata = {"CreationDate": None}
                figure.savefig(scratch, format="pdf", dpi=_DOTS_PER_INCH, metadata=metadata)


def save_figures(drawers: Mapping[str, Drawer], view: View, paths: Iterable[str]) -> None:
    """Each path takes the figure that has its name, as PNG or PDF by its suffix."""
    files_by_name: dict[str, list[Path]] = {}
    for file in map(Path, paths):
        files_by_name.setdefault(file.stem, []).append(file)
    with styled():
        for name, files in files_by_name.items():
            _save(drawers[name](view), files)
