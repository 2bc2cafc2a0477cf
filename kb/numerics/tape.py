"""Recording a calculation once, to replay it on other numbers as machine code.

Formulas written for NumPy are run on symbols, which note each operation instead of doing it. So there is one
set of formulas, however they are run. An `if` on a symbol takes its true branch and leaves a guard on the
tape; a replay in which a guard fails gives no answer.

>>> tape = Tape()
>>> radius = tape.input()
>>> replay = tape.replay([np.sqrt(radius**2 - tape.rows**2) if radius > 0 else 0.0])
>>> replay([5.0], np.array([3.0, 4.0])).tolist(), replay([-5.0], np.array([3.0, 4.0]))
([[4.0, 3.0]], None)
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from kb.numerics.arrays import Array
from kb.numerics.compiling import jitted
from kb.numerics.replaying import Op, run

Replay = Callable[[Sequence[float], Array], Array | None]
"""From the inputs and the rows to a row of each output, or to None if a guard fails."""

_run = jitted(run, error_model="numpy", fastmath={"contract"})
_LEAVES = (Op.CONSTANT, Op.INPUT, Op.ROWS)
_REDUCTIONS = (Op.LEAST, Op.MOST, Op.LARGEST_STEP)


class Tape:
    def __init__(self) -> None:
        self._recorded: dict[tuple[Op, Any, Any], Real] = {}
        self._guards: list[Real] = []
        self._inputs = 0
        self.rows = self._noted(Op.ROWS, 0, 0, varies=True)
        """The one array that is given. What follows from it has a number for each row."""

    def input(self) -> "Real":
        self._inputs += 1
        return self._noted(Op.INPUT, self._inputs - 1, 0, varies=False)

    def _noted(self, op: Op, a: Any, b: Any, varies: bool) -> "Real":
        """The same operation on the same operands is noted once."""
        return self._recorded.setdefault((op, a, b), Real(self, len(self._recorded), varies))

    def _operand(self, x: Any, varies: bool) -> int:
        x = x if isinstance(x, Real) else self._noted(Op.CONSTANT, float(x), 0, varies=False)
        return self._noted(Op.SPREAD, x.number, x.number, True).number if varies > x.varies else x.number

    def record(self, op: Op, *operands: Any) -> "Real":
        varies = any(isinstance(x, Real) and x.varies for x in operands)
        a, b = (self._operand(x, varies) for x in (operands[0], operands[-1]))
        return self._noted(op, a, b, varies and op not in _REDUCTIONS)

    def guard(self, condition: "Real") -> None:
        self._guards.append(self.record(Op.GUARD, condition))

    def replay(self, outputs: Sequence[Any]) -> Replay:
        stored = [self._operand(x, varies=True) for x in outputs]
        stores = [self._noted(Op.STORE, x, row, varies=True) for row, x in enumerate(stored)]
        program, constants = self._program([x.number for x in (*self._guards, *stores)])
        registers = int(program[:, 2].max()) + 1

        def replay(inputs: Sequence[float], rows: Array) -> Array | None:
            table = np.empty((len(outputs), len(rows)))
            return table if _run(program, constants, np.array(inputs), rows, registers, table) else None

        return replay

    def _program(self, wanted: list[int]) -> tuple[Any, Array]:
        """Only what these need, each just before its first use, in as few registers as stay in the cache."""
        notes = list(self._recorded.items())
        reads = [() if op in _LEAVES else (a,) if op == Op.STORE else (a, b) for (op, a, b), _ in notes]
        order: dict[int, None] = {}
        waiting = wanted[::-1]
        while waiting:
            if missing := [x for x in reads[waiting[-1]] if x not in order]:
                waiting += missing
            else:
                order[waiting.pop()] = None
        last_use = {x: x for x in order} | {x: user for user in order for x in reads[user]}
        register: dict[int, int] = {}
        program, constants, free = [], [], list(range(len(order)))[::-1]
        for number in order:
            (op, a, b), symbol = notes[number]
            register[number] = free.pop()
            if op == Op.CONSTANT:
                constants.append(a)
                a = len(constants) - 1
            operands = [register[x] for x in reads[number]]
            operands += (a, b)[len(operands) :]
            varies = symbol.varies or any(notes[x][1].varies for x in reads[number])
            program.append((op, varies, register[number], *operands))
            free += [register[x] for x in {number, *reads[number]} if last_use[x] == number]
        return np.array(program, np.int64), np.array(constants, float)


def _is(x: Any, number: float) -> bool:
    return not isinstance(x, _Symbol) and x == number


class _Symbol:
    """What real and complex symbols share. With a complex operand they work on the parts."""

    real: Any
    imag: Any

    def __add__(self, other: Any) -> Any:
        return (
            Complex(self.real + other.real, self.imag + other.imag) if _is_number(other) else NotImplemented
        )

    def __sub__(self, other: Any) -> Any:
        return (
            Complex(self.real - other.real, self.imag - other.imag) if _is_number(other) else NotImplemented
        )

    def __mul__(self, other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Complex(a * c - b * d, a * d + b * c)

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / other) if _is_number(other) else NotImplemented

    def __radd__(self, other: Any) -> Any:
        return self + other

    def __rmul__(self, other: Any) -> Any:
        return self * other

    def __rsub__(self, other: Any) -> Any:
        return Complex(other.real - self.real, other.imag - self.imag)

    def __rtruediv__(self, other: Any) -> Any:
        return self.conjugate() * (1 / (self.real * self.real + self.imag * self.imag)) * other

    def __neg__(self) -> Any:
        return self * -1.0

    def conjugate(self) -> Any:
        return Complex(self.real, -self.imag)

    def __array_ufunc__(self, function: np.ufunc, method: str, *operands: Any) -> Any:
        plain = [x.item() if isinstance(x, np.generic) else x for x in operands]
        if function in _OPERATORS:
            return _OPERATORS[function](*plain)
        assert isinstance(self, Real)
        return self.tape.record(_FUNCTIONS[function], *plain)


class Complex(_Symbol):
    def __init__(self, real: Any, imag: Any) -> None:
        self.real, self.imag = real, imag

    def __abs__(self) -> Any:
        return (self.real * self.real + self.imag * self.imag) ** 0.5

    def __eq__(self, other: Any) -> bool:
        """Whether they are equal for all inputs."""
        return self.real is other.real and self.imag is other.imag


class Real(_Symbol):
    imag = 0.0

    def __init__(self, tape: Tape, number: int, varies: bool) -> None:
        self.tape, self.number, self.varies, self.real = tape, number, varies, self

    def __add__(self, other: Any) -> Any:
        if not _is_real(other):
            return super().__add__(other)
        return self if _is(other, 0) else self.tape.record(Op.ADD, self, other)

    def __sub__(self, other: Any) -> Any:
        if not _is_real(other):
            return super().__sub__(other)
        return self if _is(other, 0) else self.tape.record(Op.SUBTRACT, self, other)

    def __rsub__(self, other: Any) -> Any:
        return self.tape.record(Op.SUBTRACT, other, self) if _is_real(other) else super().__rsub__(other)

    def __mul__(self, other: Any) -> Any:
        if not _is_real(other):
            return super().__mul__(other)
        return 0.0 if _is(other, 0) else self if _is(other, 1) else self.tape.record(Op.MULTIPLY, self, other)

    def __truediv__(self, other: Any) -> Any:
        return self.tape.record(Op.DIVIDE, self, other) if _is_real(other) else super().__truediv__(other)

    def __rtruediv__(self, other: Any) -> Any:
        return self.tape.record(Op.DIVIDE, other, self) if _is_real(other) else other * (1 / self)

    def __pow__(self, power: float) -> Any:
        return {2: self * self, 0.5: np.sqrt(self)}[power]

    def __abs__(self) -> "Real":
        return self.tape.record(Op.ABSOLUTE, self)

    def __lt__(self, other: Any) -> "Real":
        return self.tape.record(Op.LESS, self, other)

    def __gt__(self, other: Any) -> "Real":
        return self.tape.record(Op.LESS, other, self)

    def __bool__(self) -> bool:
        self.tape.guard(self)
        return True

    def conjugate(self) -> "Real":
        return self

    def extent(self) -> tuple["Real", ...]:
        """Its least and greatest values, and its largest step from a row to the next."""
        return tuple(self.tape.record(op, self) for op in _REDUCTIONS)

    def unwrapped(self, period: float) -> "Real":
        return self.tape.record(Op.UNWRAP, self, period)


def _is_real(x: Any) -> bool:
    return isinstance(x, Real | float | int)


def _is_number(x: Any) -> bool:
    return isinstance(x, _Symbol | complex | float | int)


_OPERATORS: dict[np.ufunc, Callable[..., Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.absolute: abs,
    np.reciprocal: lambda x: 1 / x,
}
_FUNCTIONS: dict[np.ufunc, Op] = {
    np.sqrt: Op.ROOT,
    np.maximum: Op.GREATER_OF,
    np.floor: Op.FLOOR,
    np.rint: Op.ROUND,
    np.tan: Op.TANGENT,
    np.arctan2: Op.ANGLE,
}
