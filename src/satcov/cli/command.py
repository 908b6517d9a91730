"""What every subcommand does alike: it speaks of options, and drops none in silence."""

import sys
import warnings
from collections import Counter
from typing import Any

from typer.core import TyperCommand

from satcov.cli.wording import for_shell
from satcov.errors import SatcovError, SatcovWarning

# The key in the context's `meta` under which a command leaves its constellation's name.
CONSTELLATION = "satcov.constellation"
_ADVICE_ON_REPEATS = {
    "--elements": " To use several files, put them in one folder and give the folder.",
}


class Command(TyperCommand):
    """The context is typed `Any`, as its class is click's or typer's own, by typer's version."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # The parser consumes the list that it is given, and keeps an option's last value.
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        for parameter, times in Counter(given).items():
            last = values.get(parameter.name or "")
            if times > 1 and isinstance(last, str):
                option = parameter.opts[0]
                advice = _ADVICE_ON_REPEATS.get(option, "")
                print(
                    f"Warning: {option} is given {times} times, and only the last, {last}, is "
                    f"used.{advice}",
                    file=sys.stderr,
                )
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        options = [option for parameter in self.params for option in parameter.opts]
        show_as_usual = warnings.showwarning

        def reworded(message: object) -> str:
            return for_shell(str(message), options, ctx.meta.get(CONSTELLATION, "NAME"))

        def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
            if issubclass(category, SatcovWarning):
                print(f"Warning: {reworded(message)}", file=sys.stderr)
            else:
                show_as_usual(message, category, *rest, **more)

        with warnings.catch_warnings():
            warnings.showwarning = show
            try:
                return super().invoke(ctx)
            except SatcovError as error:
                raise SatcovError(reworded(error)) from None
