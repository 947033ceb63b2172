"""Moving finished files from a scratch folder to their places."""

from __future__ import annotations

from pathlib import Path

from simreaders.tasks.choices import check_free


def publish(scratch: Path, folder: Path, may_overwrite: bool) -> None:
    """The deepest files go first, so that no index names a file that is not there yet."""
    drafts = sorted(filter(Path.is_file, scratch.rglob("*")), key=lambda path: -len(path.parts))
    targets = [folder / draft.relative_to(scratch) for draft in drafts]
    check_free(targets, may_overwrite)
    for draft, target in zip(drafts, targets, strict=True):
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.replace(target)
