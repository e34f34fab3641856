"""A page as HTML that needs no other file and no network."""

from base64 import b64encode
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from chlorfem.report.figures.style import png
from chlorfem.report.page.blocks import Figure, Page
from chlorfem.report.text import printable
from chlorfem.version import __version__


def render(page: Page, *, whole: bool = True) -> str:
    """The page as a whole document, or as a fragment for a notebook."""
    template = _environment().get_template("page.html")
    return template.render(page=page, whole=whole, version=__version__)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("chlorfem.report.page"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else printable(value),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["embedded"] = _embedded
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment


def _embedded(figure: Figure) -> Markup:
    picture = png(figure.draw, figure.height)
    return Markup("data:image/png;base64," + b64encode(picture).decode("ascii"))
