"""Moving finished files from a scratch folder to their places."""

from __future__ import annotations

from contextlib import ExitStack
from itertools import filterfalse
from pathlib import Path

from simreaders.tasks.choices import check_free


def publish(scratch: Path, folder: Path, may_overwrite: bool) -> None:
    """Move all or none. The deepest files go first, so that no index names a file that is not there yet."""
    drafts = sorted(filter(Path.is_file, scratch.rglob("*")), key=lambda path: -len(path.parts))
    targets = [folder / draft.relative_to(scratch) for draft in drafts]
    check_free(targets, may_overwrite)
    with ExitStack() as undo:
        for draft, target in zip(drafts, targets, strict=True):
            for missing in filterfalse(Path.is_dir, reversed(target.parents)):
                missing.mkdir()
                undo.callback(missing.rmdir)
            if target.is_file():
                replaced = target.replace(draft.with_name(f"{draft.name}.replaced"))
                undo.callback(replaced.replace, target)
            draft.replace(target)
            undo.callback(target.unlink)
        undo.pop_all()
