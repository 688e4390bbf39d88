"""Show how far an experiment is, on standard error: a bar on a terminal, plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from rich import progress as bars
from rich.console import Console

from harness.experiment.running import Progress

_SECONDS_BETWEEN_LINES = 5.0


def duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60:,} h {minutes % 60} min"


def outline(state: Progress) -> str:
    return (
        f"{state.total:,} runs on {state.instances:,} instances: "
        f"{state.total - state.todo:,} already known, {state.todo:,} to do"
    )


def _line(state: Progress) -> str:
    parts = [f"{state.done:,}/{state.todo:,} runs"]
    parts += [f"{count:,} {status}" for status, count in sorted(state.statuses.items())]
    if state.seconds_left:
        parts.append(f"about {duration(state.seconds_left)} left")
    return ", ".join(parts)


@contextmanager
def showing_progress() -> Iterator[Callable[[Progress], None]]:
    """The callback for ``harness.run``."""
    console = Console(stderr=True)
    columns = (bars.SpinnerColumn("line"), bars.BarColumn(20), "{task.description}")
    bar = bars.Progress(*columns, console=console, transient=True)
    task = bar.add_task("checking the config and loading the solvers", total=None)
    live = sys.stderr.isatty() and console.is_interactive
    shown = 0.0

    def show(state: Progress) -> None:
        nonlocal shown
        now = time.monotonic()
        if not state.done:
            print(outline(state), file=sys.stderr)
        elif state.done < state.todo and now - shown < (0.1 if live else _SECONDS_BETWEEN_LINES):
            return
        elif not live:
            print(_line(state), file=sys.stderr)
        bar.update(task, total=state.todo, completed=state.done, description=_line(state))
        shown = now

    with ExitStack() as stack:
        if live:
            stack.enter_context(bar)
        yield show
