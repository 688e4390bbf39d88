"""How far an experiment is, in numbers, in words, and in a notebook."""

import sys
import time
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

_SECONDS_BETWEEN_UPDATES = 0.2


@dataclass
class Progress:
    """Of the plan's ``total`` runs, ``todo`` are to be made now; ``statuses`` counts those made."""

    folder: Path
    instances: int
    total: int
    todo: int
    worst_seconds: float
    statuses: Counter[str] = field(default_factory=Counter)
    started: float = field(default_factory=time.monotonic)
    recent: deque[float] = field(default_factory=lambda: deque(maxlen=20))  # when runs ended

    @property
    def done(self) -> int:
        return self.statuses.total()

    @property
    def seconds_left(self) -> float | None:
        """At the pace so far, or that of the last runs if it is slower."""
        if not self.done:
            return None
        now = time.monotonic()
        pace = max((now - self.started) / self.done, (now - self.recent[0]) / len(self.recent))
        return pace * (self.todo - self.done)


def duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60:,} h {minutes % 60} min"


def outline(state: Progress) -> str:
    return (
        f"{state.total:,} runs on {state.instances:,} instances: "
        f"{state.total - state.todo:,} already done, {state.todo:,} to do"
    )


def status_line(state: Progress) -> str:
    parts = [f"{state.done:,}/{state.todo:,} runs"]
    parts += [f"{count:,} {status}" for status, count in sorted(state.statuses.items())]
    if state.seconds_left:
        parts.append(f"about {duration(state.seconds_left)} left")
    return ", ".join(parts)


def notebook_progress() -> Callable[[Progress], None]:
    """In a Jupyter kernel, a bar that is redrawn in place. Elsewhere it shows nothing."""
    ipython = sys.modules.get("IPython")
    if ipython is None or getattr(ipython.get_ipython(), "kernel", None) is None:
        return lambda state: None
    from IPython.display import DisplayHandle

    place, shown = DisplayHandle(), 0.0

    def show(state: Progress) -> None:
        nonlocal shown
        if 0 < state.done < state.todo and time.monotonic() - shown < _SECONDS_BETWEEN_UPDATES:
            return
        text = status_line(state) if state.done else outline(state)
        held = state.total - state.todo + state.done
        bar = f'<progress value="{held}" max="{state.total}"></progress> {text}'
        draw = place.update if shown else place.display
        draw({"text/plain": text, "text/html": bar}, raw=True)
        shown = time.monotonic()

    return show
