"""The one look of every figure. A user's own matplotlib settings are neither read nor changed."""

import warnings
from collections.abc import Callable
from io import BytesIO
from typing import TYPE_CHECKING, Any

from chlorfem.report.text import one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas
else:
    Axes = Canvas = Any  # matplotlib loads only when a figure is drawn

Entries = list[tuple[Any, str]]  # of a legend: artists, with their names

WIDTH = 9.0  # inches
# Okabe and Ito's colours, which stay apart for the colour-blind.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#000000")
ALARM = "#d55e00"
MUTED = "#8b97a3"
INK = "#1d2733"
CHLORIDE_MAP = "YlGnBu"

_SETTINGS: dict[str, Any] = {
    "axes.edgecolor": MUTED,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # avoids a costly search for room
    "figure.dpi": 140,
    "font.size": 9.5,
    "grid.color": "#e6eaee",
    "legend.frameon": False,
    "text.parse_math": False,  # a $ in a name is a dollar
}


def png(draw: Callable[[Canvas], None], height: float) -> bytes:
    """Draw a figure of this `height` in inches."""
    import matplotlib.figure
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    usual = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    settings: Any = usual | _SETTINGS
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        canvas = FigureCanvasAgg(matplotlib.figure.Figure(figsize=(WIDTH, height)))
        draw(canvas.figure)
        canvas.draw()
    file = BytesIO()
    picture = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
    picture.convert("RGB").save(file, "png", compress_level=3)
    return file.getvalue()


def look_of(place: int) -> dict[str, Any]:
    """The colour and the dash of each line in turn."""
    dash, colour = divmod(place, len(COLOURS))
    return {"color": COLOURS[colour], "ls": ("-", "--", ":", "-.")[dash % 4]}


def panels(figure: Canvas, rows: int = 1, columns: int = 1, **spacing: float) -> list[Axes]:
    """Axes row by row, with room on the right for a legend or a colour bar.

    The margins are fixed, since a layout engine would draw everything twice. `spacing` changes
    them, or the gaps, by matplotlib's names.
    """
    height = figure.get_figheight()
    margins = {"left": 0.08, "right": 0.77, "bottom": 0.55 / height, "top": 1 - 0.3 / height}
    spacing = {"wspace": 0.3, "hspace": 0.2} | spacing
    grid = figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins | spacing)
    return list(grid.flat)


def legend(axes: Axes, entries: Entries) -> None:
    """Name artists beside the axes. Unlike matplotlib's own, this keeps names that start with _."""
    key = axes.legend(
        [artist for artist, _ in entries],
        ["-"] * len(entries),
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        borderaxespad=0,
    )
    for text, (_, name) in zip(key.get_texts(), entries, strict=True):
        text.set_text(one_line(name, 26))
