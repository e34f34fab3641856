"""What every command does with words that it has no place for."""

from typing import Any

from typer.core import TyperCommand

from chlorfem.errors import InputError


class Command(TyperCommand):
    """Takes stray words in, to name their usual cause: a value and its unit with no quotes."""

    allow_extra_args = True

    def invoke(self, ctx: Any) -> Any:
        if ctx.args:
            raise InputError(
                f'`{self.name}` has no use for "{" ".join(ctx.args)}". It takes one file at most, '
                'and a value with a space in it needs quotes, as in --set "section.cover=60 mm".'
            )
        return super().invoke(ctx)
