"""The loop that replays a tape. It is compiled once for all tapes, and each operation runs over many rows."""

import math
from enum import IntEnum
from typing import Any

import numpy as np

from kb.numerics.arrays import Array

Op = IntEnum(
    "Op",
    "MULTIPLY ADD SUBTRACT DIVIDE SPREAD STORE CONSTANT INPUT ROWS ROOT ABSOLUTE LESS GREATER_OF FLOOR ROUND "
    "TANGENT ANGLE UNWRAP LEAST MOST LARGEST_STEP GUARD",
)
_BLOCK = 368
"""Rows at once: a turn by degrees, and few enough for the registers to stay in the cache."""
_ARC_TANGENT = np.array([(-1) ** k / (2 * k + 1) for k in range(19)])
"""Its series, which is exact to round-off up to π/8."""


def run(program: Any, constants: Array, inputs: Array, rows: Array, registers: int, table: Array) -> bool:
    """A line of the program is an operation, whether it varies by row, its register and its two operands."""
    r, last = np.empty((registers, _BLOCK)), np.zeros(len(program))
    # Blocks share a row, so that every step from a row to the next is within one.
    for start in range(0, max(len(rows) - 1, 1), _BLOCK - 1):
        width = min(_BLOCK, len(rows) - start)
        for line in range(len(program)):
            op, count = program[line, 0], width if program[line, 1] else 1
            to, a, b = program[line, 2], program[line, 3], program[line, 4]
            if op == Op.MULTIPLY:
                for i in range(count):
                    r[to, i] = r[a, i] * r[b, i]
            elif op == Op.ADD:
                for i in range(count):
                    r[to, i] = r[a, i] + r[b, i]
            elif op == Op.SUBTRACT:
                for i in range(count):
                    r[to, i] = r[a, i] - r[b, i]
            elif op == Op.DIVIDE:
                for i in range(count):
                    r[to, i] = r[a, i] / r[b, i]
            elif op == Op.SPREAD:
                x = r[a, 0]
                for i in range(count):
                    r[to, i] = x
            elif op == Op.STORE:
                stored = table[b, start:]
                for i in range(count):
                    stored[i] = r[a, i]
            elif op == Op.CONSTANT:
                r[to, 0] = constants[a]
            elif op == Op.INPUT:
                r[to, 0] = inputs[a]
            elif op == Op.ROWS:
                for i in range(count):
                    r[to, i] = rows[start + i]
            elif op == Op.ROOT:
                for i in range(count):
                    r[to, i] = math.sqrt(r[a, i])
            elif op == Op.ABSOLUTE:
                for i in range(count):
                    r[to, i] = abs(r[a, i])
            elif op == Op.LESS:
                for i in range(count):
                    r[to, i] = r[a, i] < r[b, i]
            elif op == Op.GREATER_OF:
                for i in range(count):
                    r[to, i] = max(r[a, i], r[b, i])
            elif op == Op.FLOOR:
                for i in range(count):
                    r[to, i] = np.floor(r[a, i])
            elif op == Op.ROUND:
                for i in range(count):
                    r[to, i] = np.rint(r[a, i])
            elif op == Op.TANGENT:
                for i in range(count):
                    r[to, i] = math.tan(r[a, i])
            elif op == Op.ANGLE:
                # The library's `atan2` takes one number at a time, and would cost more than all the rest.
                for i in range(count):
                    y, x = abs(r[a, i]), abs(r[b, i])
                    half = min(x, y) / (max(x, y, 1e-300) + math.sqrt(x * x + y * y))
                    series = 0.0
                    for k in range(len(_ARC_TANGENT) - 1, -1, -1):
                        series = series * (half * half) + _ARC_TANGENT[k]
                    angle = 2 * half * series
                    angle = math.pi / 2 - angle if y > x else angle
                    r[to, i] = math.copysign(math.pi - angle if r[b, i] < 0 else angle, r[a, i])
            elif op == Op.UNWRAP:
                period, before, turns = r[b, 0], last[line], 0.0
                for i in range(count):
                    if abs(r[a, i] + turns - before) > period / 2:
                        turns = period * np.rint((before - r[a, i]) / period)
                    r[to, i] = before = r[a, i] + turns
                last[line] = before
            elif op == Op.GUARD:
                if not abs(r[a, 0]) > 0:
                    return False
            else:
                least, most, step, is_number = r[a, 0], r[a, 0], 0.0, True
                for i in range(1, count):
                    least, most = min(least, r[a, i]), max(most, r[a, i])
                    step = max(step, abs(r[a, i] - r[a, i - 1]))
                    is_number &= not math.isnan(r[a, i])
                found = least if op == Op.LEAST else most if op == Op.MOST else step
                r[to, 0] = found if is_number else math.nan
    return True
