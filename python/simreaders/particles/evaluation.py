"""Running a condition on a run of rows. Integers stay exact in 64 bits, and everything else is a double."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from simreaders.indexing import Array
from simreaders.particles.condition import COMPARISONS, Condition

_Operator = Callable[[Any, Any], Any]

_OPERATORS: dict[str, _Operator] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne,
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "%": operator.mod,
    "**": operator.pow, "and": operator.and_, "or": operator.or_,
}  # fmt: skip


def evaluate(condition: Condition, columns: Mapping[str, Array], count: int) -> Array:
    """Return for each of `count` rows whether it meets the condition."""
    stack: list[Array] = []
    with np.errstate(all="ignore"):
        for instruction in condition.program:
            if instruction.kind == "number":
                stack.append(_number(instruction.text))
            elif instruction.kind == "column":
                stack.append(_widened(columns[instruction.text]))
            elif instruction.kind == "unary":
                stack.append(_unary(instruction.text, stack.pop()))
            else:
                right = stack.pop()
                stack.append(_binary(instruction.text, stack.pop(), right))
                if instruction.kind == "link":
                    stack.append(right)
    return np.broadcast_to(stack.pop(), count)


def _number(text: str) -> Array:
    """Return an array of one value, since NumPy 1 and 2 promote scalars differently."""
    if text.isdecimal() and int(text) < 2**64:
        return np.array([int(text)], np.int64 if int(text) < 2**63 else np.uint64)
    return np.array([float(text)])


def _widened(values: Array) -> Array:
    if values.dtype.kind == "f":
        return values.astype(np.float64, copy=False)
    return values if values.dtype == np.uint64 else values.astype(np.int64, copy=False)


def _unary(sign: str, values: Array) -> Array:
    if sign == "not":
        return ~values
    if sign == "sqrt":
        return np.sqrt(values)
    if sign == "-":
        return _binary("-", _number("0"), values)
    if sign == "abs":
        return np.abs(values) if values.dtype.kind == "f" else np.abs(values).view(np.uint64)
    return values


def _binary(sign: str, left: Array, right: Array) -> Array:
    apply = _OPERATORS[sign]
    result = None
    if left.dtype.kind == "b":
        result = apply(left, right)
    elif left.dtype.kind in "iu" and right.dtype.kind in "iu":
        result = _compared(apply, left, right) if sign in COMPARISONS else _in_integers(sign, left, right)
    if result is None:
        result = apply(left.astype(np.float64, copy=False), right.astype(np.float64, copy=False))
    return np.asarray(result)


def _compared(apply: _Operator, left: Array, right: Array) -> Array:
    """NumPy 1 would compare signed with unsigned integers as doubles."""
    if left.dtype == right.dtype:
        return np.asarray(apply(left, right))
    unsigned = apply(left.view(np.uint64), right.view(np.uint64))
    if left.dtype.kind == "i":
        return np.asarray(np.where(left < 0, apply(-1, 0), unsigned))
    return np.asarray(np.where(right < 0, apply(0, -1), unsigned))


def _in_integers(sign: str, left: Array, right: Array) -> Array | None:
    """Return the exact result, or None if it may be no 64-bit integer."""
    if sign == "%" and right.min() > 0:
        if right.max() < 2**63 and left.dtype.kind == "i":
            return np.asarray(left % right.view(np.int64))
        return np.asarray(left.view(np.uint64) % right.view(np.uint64)) if left.min() >= 0 else None
    if sign not in ("+", "-", "*"):
        return None
    apply = _OPERATORS[sign]
    ends = [apply(int(one), int(other)) for one in (left.min(), left.max()) for other in (right.min(), right.max())]
    for dtype in (np.int64, np.uint64):
        if np.iinfo(dtype).min <= min(ends) and max(ends) <= np.iinfo(dtype).max:
            return np.asarray(apply(left.view(np.uint64), right.view(np.uint64)).view(dtype))
    return None
