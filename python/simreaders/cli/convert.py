"""`simreaders convert`."""

from __future__ import annotations

import tempfile
from argparse import Namespace
from pathlib import Path

from simreaders.cli import batch
from simreaders.cli.jobs import CommandError
from simreaders.cli.jobs.choices import check_free
from simreaders.cli.terminal import complain, say

_SUFFIXES = (".pvd", ".vti", ".vtr", ".vts", ".vtp", ".vtm")


def convert(options: Namespace) -> int:
    output = Path(options.output).absolute()
    if not output.suffix and not output.is_dir():
        output = output.with_name(f"{output.name}.pvd")
    if output.suffix not in _SUFFIXES:
        raise CommandError(f"{output} must be a file whose name ends in one of {', '.join(_SUFFIXES)}.")
    check_free([output], options.force)
    output.parent.mkdir(parents=True, exist_ok=True)
    # A failure must leave neither half a series nor half of an older one.
    with tempfile.TemporaryDirectory(prefix=".simreaders-", dir=output.parent) as scratch:
        done = batch.run_anywhere(
            options, "export", "converting",
            file=str(Path(options.file).absolute()), output=str(output), scratch=scratch, force=options.force,
            step=options.step, port=options.port, properties=dict(options.properties),
        )  # fmt: skip
        drafts = sorted(
            (path for path in Path(scratch).rglob("*") if path.is_file()), key=lambda path: -len(path.parts)
        )
        targets = [output.parent / draft.relative_to(scratch) for draft in drafts]
        check_free(targets, options.force)
        for draft, target in zip(drafts, targets, strict=True):
            target.parent.mkdir(parents=True, exist_ok=True)
            draft.replace(target)
    for fault in done["faults"]:
        complain(f"{fault} That step is left out.")
    say(*(f"Wrote {output.with_name(name)}" for name in done["names"]))
    return 1 if done["faults"] else 0
