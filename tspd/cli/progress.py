"""A progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from tspd.cli.terminal import printable

Report = Callable[[float, str], None]


@contextmanager
def progress_bar(title: str) -> Iterator[Report]:
    """Gives `report(share, status)`, with a share from 0 to 1. The bar vanishes at the end."""
    with tqdm(
        total=1.0,
        desc=printable(title),
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}",
        file=sys.stderr,
        disable=not sys.stderr.isatty(),
        leave=False,
        dynamic_ncols=True,
        miniters=0,
        smoothing=0,
    ) as bar:

        def report(share: float, status: str) -> None:
            bar.set_postfix_str(printable(status), refresh=False)
            bar.update(min(share, 1.0) - bar.n)

        yield report
