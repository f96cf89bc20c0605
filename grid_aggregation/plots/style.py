"""The one look of every figure: colours that suit colour-blind readers, and dashes that survive grey."""

import functools
import io
from collections.abc import Callable
from typing import Any, ParamSpec

import matplotlib.style
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.container import BarContainer
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, num2date
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, NullFormatter
from PIL import Image
from scipy.spatial.distance import cdist

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY, PALE, YELLOW = "#222222", "#777777", "#CCCCCC", "#F0E442"
BROWN = "#8C510A"  # for one offer, beside the methods, which use up the rest
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
MARKERS = ("o", "^", "s", "D", "v", "P")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
WIDTH = 9.0  # inches

_RC: Any = sns.axes_style("ticks") | {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "font.family": "DejaVu Sans",  # ships with matplotlib, so pictures are the same everywhere
    "font.size": 10,
    "grid.color": "#EAEAEA",
    "image.cmap": "cividis",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.markersize": 5,
    "savefig.dpi": 120,
    "text.parse_math": False,  # names from users' files stay text
}

P = ParamSpec("P")


class Picture(Figure):
    """A figure that shows itself in a notebook without pyplot."""

    def _repr_png_(self) -> bytes:
        return render(self)


def styled(draw: Callable[P, Figure]) -> Callable[P, Figure]:
    """Draw in the project's style, whatever the user's own settings, and leave those alone."""

    @functools.wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Figure:
        with matplotlib.style.context(["default", _RC]):
            return draw(*args, **kwargs)

    return wrapper


def panels(rows: int = 1, columns: int = 1, height: float = 4.0, **options: Any) -> tuple[Figure, Any]:
    """A figure of the standard width, and its axes."""
    figure = Picture(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def series(number: int, marker: bool = False) -> dict[str, Any]:
    """The colour and dash, and optionally the marker, of the ``number``-th line of a figure."""
    number %= len(COLOURS)
    return {"color": COLOURS[number], "linestyle": DASHES[number]} | (
        {"marker": MARKERS[number]} if marker else {}
    )


def legend(figure: Figure, columns: int = 4, place: Any = "outside upper center") -> None:
    """One legend above all panels, where it covers no data."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc=place, ncols=columns)


def label_percentages(ax: Axes, bars: BarContainer, least_inside: float, decimals: int = 0) -> None:
    """Write each bar's height inside it, where no line can strike it. A low bar has it above."""
    for bar in bars:
        height = bar.get_height()
        if np.isnan(height):
            continue
        text, middle = f"{height:.{decimals}f}%", bar.get_center()[0]
        if height >= least_inside:
            ax.text(middle, height / 2, text, ha="center", va="center", color="white", weight="bold")
        else:
            ax.annotate(text, (middle, height), (0, 3), textcoords="offset points", ha="center")


def log_scale(ax: Axes, which: str = "x") -> None:
    """Logarithmic axes labelled with plain numbers."""
    for name in which:
        ax.set(**{f"{name}scale": "log"})
        plain_numbers(getattr(ax, f"{name}axis"))


def plain_numbers(axis: Axis) -> None:
    """Label a logarithmic axis 1,000 rather than with powers."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


class _DateLabels(ConciseDateFormatter):
    """Short labels, with each year named once, under its first.

    Matplotlib's own note in the corner names the month of the last tick, which may lie just past the data.
    """

    def __init__(self, locator: AutoDateLocator, tz: Any) -> None:
        formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"]
        at_turn = ["", "%b", "%d %b", "%d %b", "%H:%M", "%H:%M"]  # of the next larger unit
        super().__init__(locator, tz, formats, zero_formats=at_turn, show_offset=False)
        self.zone = tz

    def format_ticks(self, values: Any) -> list[str]:
        labels, last_year = [], ""
        for label, value in zip(super().format_ticks(values), values, strict=True):
            year = f"{num2date(value, self.zone):%Y}"
            labels.append(label if year in (label, last_year) else f"{label}\n{year}")
            last_year = year
        return labels


def dates(ax: Axes, tz: Any = None) -> None:
    """Short date labels on the time axis."""
    ax.xaxis.set_major_locator(locator := AutoDateLocator(tz, minticks=3, maxticks=8))
    ax.xaxis.set_major_formatter(_DateLabels(locator, tz))


def stamp(figure: Figure, source: str) -> None:
    """Say on the figure's face what data it shows."""
    if source:
        margin = 0.2 / figure.get_figheight()
        if figure.get_layout_engine():
            figure.set_layout_engine("constrained", rect=(0, margin, 1, 1 - margin))
        figure.text(0.995, 0.2 * margin, source, ha="right", size=7.5, color=GREY, parse_math=False)


def render(figure: Figure, kind: str = "png") -> bytes:
    """The figure as a "png" of 256 colours, a "pdf", or a quick "draft" PNG. None holds a date."""
    raw, small = io.BytesIO(), io.BytesIO()
    with matplotlib.style.context(["default", _RC]):
        if kind == "pdf":
            figure.savefig(
                raw, format="pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None}
            )
            return raw.getvalue()
        figure.savefig(raw, format="png", pil_kwargs={"compress_level": 1})
    if kind == "draft":
        return raw.getvalue()
    _paletted(Image.open(raw).convert("RGB")).save(small, format="png", compress_level=9)
    return small.getvalue()


def _paletted(picture: Image.Image) -> Image.Image:
    """In 256 colours: the commonest exactly, which Pillow's quantisers shift, and its choice for the rest."""
    red, green, blue = (np.asarray(band, np.int32).ravel() for band in picture.split())
    packed = red << 16 | green << 8 | blue
    starts = np.flatnonzero(np.diff(packed, prepend=-1))  # of runs of one colour, far fewer than pixels
    lengths = np.diff(starts, append=packed.size)
    codes, where = np.unique(packed[starts], return_inverse=True)
    counts = np.bincount(where, lengths)
    colours = (codes[:, None] >> np.array([16, 8, 0]) & 255).astype(np.uint8)
    rest = Image.fromarray(colours[None]).quantize(192, Image.Quantize.MEDIANCUT).getpalette()
    palette = np.vstack(
        [colours[np.argsort(-counts, kind="stable")[:64]], np.reshape(np.array(rest), (-1, 3))[:192]]
    )
    nearest = cdist(colours, palette, "sqeuclidean").argmin(axis=1)
    result = Image.fromarray(nearest.astype(np.uint8)[where].repeat(lengths).reshape(picture.height, -1))
    result.putpalette(palette.astype(np.uint8).tobytes())
    return result
