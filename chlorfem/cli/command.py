"""How every command treats extra arguments."""

from typing import Any

from typer.core import TyperCommand

from chlorfem.errors import InputError


class Command(TyperCommand):
    """Refuses extra arguments, and names their usual cause: a value and unit without quotes."""

    allow_extra_args = True

    def invoke(self, ctx: Any) -> Any:
        if ctx.args:
            raise InputError(
                f'`{self.name}` does not expect "{" ".join(ctx.args)}". It takes one file at '
                'most, and a value with a space in it needs quotes, as in --set "section.cover=60 '
                'mm".'
            )
        return super().invoke(ctx)
