"""A run's figures, as files."""

import string
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib as mpl
from fontTools import subset  # type: ignore[import-untyped]
from matplotlib import font_manager

from satcov.files.storage import atomic
from satcov.report.figures.style import Drawer, Style, styled
from satcov.report.view import View

_OPTIONS: dict[str, Style] = {
    ".pdf": {"metadata": {"CreationDate": None}},  # so that a rerun gives the same bytes
    ".png": {"pil_kwargs": {"compress_level": 3}},  # much faster, and hardly larger
}
_FONT = "DejaVu Sans"
_LETTERS = string.printable + "°±α\N{MINUS SIGN}"


@contextmanager
def _small_font() -> Iterator[None]:
    """Each PDF cuts its letters from the font, which takes a quarter of its time with a whole one.

    So the usual letters are cut out once. Any other still comes from the whole font.
    """
    options = subset.Options(notdef_outline=True, glyph_names=True)
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]
    cutter = subset.Subsetter(options)
    cutter.populate(text=_LETTERS)
    with TemporaryDirectory() as folder:
        with subset.load_font(font_manager.findfont(_FONT), options) as font:
            cutter.subset(font)
            font.save(path := f"{folder}/small.ttf")
        # A name of its own each time, since matplotlib remembers where it found a font.
        entry = font_manager.FontEntry(path, name=Path(folder).name, size="scalable")
        font_manager.fontManager.ttflist.append(entry)
        try:
            with mpl.rc_context({"font.family": [entry.name, _FONT]}):
                yield
        finally:
            font_manager.fontManager.ttflist.remove(entry)


def save_figures(drawers: Mapping[str, Drawer], view: View, paths: Iterable[str]) -> None:
    """Each path takes the figure that has its name, in the format of its suffix."""
    files = [Path(path) for path in paths]
    with styled(), _small_font():
        for name in dict.fromkeys(file.stem for file in files):
            figure = drawers[name](view)
            for file in (file for file in files if file.stem == name):
                with atomic(file) as scratch:
                    figure.savefig(
                        scratch, format=file.suffix[1:], dpi=200, **_OPTIONS[file.suffix]
                    )
