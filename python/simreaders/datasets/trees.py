"""Composite data sets: their leaves, and levels as a tree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet


def leaves_of(data: Any) -> Iterator[Any]:
    if not data.IsA("vtkCompositeDataSet"):
        yield data
        return
    walk = data.NewIterator()
    walk.InitTraversal()
    while not walk.IsDoneWithTraversal():
        yield walk.GetCurrentDataObject()
        walk.GoToNextItem()


def level_tree(counts: Sequence[int], grids: Iterable[tuple[int, int, Any]]) -> Any:
    """Return a branch for each level with room for `counts` grids, and each grid at its level and index."""
    tree = vtkMultiBlockDataSet()
    for level, count in enumerate(counts):
        branch = vtkMultiBlockDataSet()
        branch.SetNumberOfBlocks(count)
        tree.SetBlock(level, branch)
        tree.GetMetaData(level).Set(tree.NAME(), f"level {level}")
    for level, index, grid in grids:
        tree.GetBlock(level).SetBlock(index, grid)
    return tree


def as_levels(data: Any) -> Any:
    """Turn AMR into a tree of levels, with covered cells still blanked."""
    tree = level_tree([0] * data.GetNumberOfLevels(), _amr_grids(data))
    tree.SetFieldData(data.GetFieldData())
    return tree


def _amr_grids(data: Any) -> Iterator[tuple[int, int, Any]]:
    grids = data.NewIterator()
    grids.InitTraversal()
    while not grids.IsDoneWithTraversal():
        yield grids.GetCurrentLevel(), grids.GetCurrentIndex(), grids.GetCurrentDataObject()
        grids.GoToNextItem()
