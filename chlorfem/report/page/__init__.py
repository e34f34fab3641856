"""A report as a page of words, tables and figures, and the ways to show it."""

from chlorfem.report.page.blocks import Block, Figure, Page, Section, Table, Words  # noqa: F401


def as_html(page: Page, *, whole: bool = True) -> str:
    from chlorfem.report.page.html import render  # Jinja loads only if it is needed

    return render(page, whole=whole)


class Shown:
    """A value that shows its page in a notebook, and the head of that page at a prompt."""

    @property
    def _page(self) -> Page:
        raise NotImplementedError

    def __repr__(self) -> str:
        return str(self._page)

    def _repr_html_(self) -> str:
        return as_html(self._page, whole=False)
