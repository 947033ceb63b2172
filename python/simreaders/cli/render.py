"""`simreaders render`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from simreaders.cli import batch
from simreaders.cli.environment import Setup, find_setup
from simreaders.cli.jobs import CommandError
from simreaders.cli.jobs.picture import Order
from simreaders.cli.terminal import complain, listening, say


def render(options: Namespace) -> int:
    file = Path(options.file).absolute()
    order = Order(
        file=str(file),
        output=_with_suffix(options.output or f"{file.stem}.png", ".png"),
        state=options.save_state and _with_suffix(options.save_state, ".pvsm"),
        step=options.step,
        all_steps=options.all_steps,
        port=options.port,
        array=options.array,
        component=options.component,
        limits=options.range,
        view=options.view,
        size=options.size,
        properties=dict(options.properties),
    )
    return 0 if draw(find_setup(options), order, options.np) else 1


def draw(setup: Setup, order: Order, ranks: int = 1) -> bool:
    """Return whether every step that was asked for is drawn."""
    with listening("rendering") as listener:
        done = batch.run_on_screen(setup, "picture.draw", listener, asdict(order), ranks)
    for fault in done["faults"]:
        complain(f"{fault} That step is left out.")
    first, *others = done["pictures"]
    names = f"{first} to {Path(others[-1]).name}" if others else first
    say(f"Wrote {names}: {done['caption']}", *([f"Wrote {order.state}"] if order.state else []))
    return not done["faults"]


def _with_suffix(name: str, suffix: str) -> str:
    """Insisting on the suffix also keeps a slip of the hand from overwriting data."""
    if Path(name).suffix.lower() != suffix:
        raise CommandError(f"the name {name} must end in {suffix}.")
    return str(Path(name).absolute())
