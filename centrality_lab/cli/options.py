"""Options that several commands share."""

import click

from centrality_lab.runtime.threads import threads


def _limit_threads(ctx: click.Context, _: click.Parameter, count: int | None) -> None:
    if count is not None:
        ctx.with_resource(threads(count))


plugins_option = click.option(
    "--plugins",
    metavar="PATH",
    multiple=True,
    help="A plugin file, or a folder of them. It is run as code. Repeat for more.",
)

threads_option = click.option(
    "--threads",
    metavar="N",
    type=int,
    expose_value=False,
    callback=_limit_threads,
    help="Use at most N threads; by default one for each core. It changes no result.",
)

offline_option = click.option(
    "--offline", is_flag=True, help="Download nothing: use only the data sets that are at hand."
)
