"""Standard input signals for dynamic models."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import choice, number, numbers, refusal
from kb.calculators.core.numerics import direction
from kb.calculators.core.plots import Curve, Plot, point
from kb.text import msg

KINDS = {
    "constant": msg("constant"),
    "sine": msg("sine"),
    "cosine": msg("cosine"),
    "decay": msg("decay"),
    "polynomial": msg("polynomial"),
    "fourier": msg("Fourier series"),
    "step": msg("step"),
    "ramp": msg("ramp"),
    "square-wave": msg("square wave"),
    "double-exponential": msg("double exponential"),
}
DELAYED = ("step", "ramp", "square-wave", "double-exponential")
MOST_CYCLES = 1e9
"""Past this many, the digits of a time no longer tell the phase."""


def _for(*kinds: str) -> tuple[str, tuple[str, ...]]:
    return "kind", kinds


@dataclass(frozen=True)
class Signal:
    kind: str = choice(msg("Signal"), options=KINDS, example="square-wave")
    time_s: float = number(msg("Time t"), at_least=0, example=1.3)
    amplitude: float = number(
        msg("Amplitude a"),
        default=0.0,
        example=3,
        when=_for("constant", "sine", "cosine", "decay", "step", "square-wave", "double-exponential"),
    )
    amplitude_2: float = number(
        msg("Second amplitude a2"), default=0.0, example=-1, when=_for("square-wave", "double-exponential")
    )
    omega_rad_s: float = number(
        msg("Angular frequency ω"),
        default=0.0,
        example=10,
        slider=(0, 400),
        when=_for("sine", "cosine", "fourier"),
    )
    phase_deg: float = number(msg("Phase θ"), default=0.0, slider=(-180, 180), when=_for("sine", "cosine"))
    delay_s: float = number(msg("Delay T"), default=0.0, example=0.1, slider=(0, 1), when=_for(*DELAYED))
    slope_per_s: float = number(msg("Slope S"), default=0.0, example=2, when=_for("ramp"))
    time_1_s: float = number(
        msg("Time T1"),
        above=0,
        default=1.0,
        example=0.15,
        when=_for("decay", "square-wave", "double-exponential"),
    )
    time_2_s: float = number(
        msg("Time T2"), above=0, default=1.0, example=0.3, when=_for("square-wave", "double-exponential")
    )
    coefficients: tuple[float, ...] = numbers(
        msg("Coefficients, C0 first"), longest=11, example="0,3,-2", when=_for("polynomial")
    )
    sine_coefficients: tuple[float, ...] = numbers(
        msg("Sine coefficients ai"), longest=10, example="1,0.5", when=_for("fourier")
    )
    cosine_coefficients: tuple[float, ...] = numbers(
        msg("Cosine coefficients bi"), longest=10, example="0.2,-0.3", when=_for("fourier")
    )

    def at(self, t: Any) -> Any:
        t = np.asarray(t, dtype=float)
        if self.kind in DELAYED:
            return np.where(t > self.delay_s, self._after_delay(np.maximum(t - self.delay_s, 0), t), 0)
        if self.kind == "constant":
            return np.full_like(t, self.amplitude)
        if self.kind == "decay":
            return self.amplitude * np.exp(-t / self.time_1_s)
        if self.kind == "polynomial":
            return np.polyval(self.coefficients[::-1], t)
        turned = np.exp(1j * self.omega_rad_s * t)
        if self.kind == "fourier":
            weights = -1j * np.array(self.sine_coefficients) - np.array(self.cosine_coefficients)
            return (turned * np.polyval(weights[::-1], turned)).real
        turned = turned * direction(self.phase_deg)
        return self.amplitude * (turned.imag if self.kind == "sine" else turned.real)

    def _after_delay(self, s: Any, t: Any) -> Any:
        if self.kind == "step":
            return self.amplitude
        if self.kind == "ramp":
            return self.slope_per_s * s
        if self.kind == "double-exponential":
            return -self.amplitude * np.expm1(-s / self.time_1_s) - self.amplitude_2 * np.expm1(
                -s / self.time_2_s
            )
        # A time typed at a switch may round to just after it, where the earlier level must still hold.
        rounding = 2e-15 * (t + abs(self.delay_s))
        phase = np.maximum(s - rounding, 0) % (self.time_1_s + self.time_2_s)
        return np.where(phase < self.time_1_s, self.amplitude, self.amplitude_2)

    @property
    def period(self) -> float:
        """The shortest one in the signal."""
        if self.kind == "square-wave":
            return self.time_1_s + self.time_2_s
        harmonics = len(self.sine_coefficients) if self.kind == "fourier" else 1
        return 2 * math.pi / abs(self.omega_rad_s * harmonics) if self.omega_rad_s else math.inf

    def times(self, end: float, steps: int) -> NDArray:
        """An even grid from zero, with every switch on it and finer steps where an exponential is quick."""
        start = self.delay_s or 0.0
        extra: list[Any] = [[start]]
        if self.kind == "square-wave":
            first = start if start >= 0 else start % self.period - self.period
            cycles = first + self.period * np.arange(max((end - first) / self.period, 0) + 1)
            extra += [cycles, cycles + self.time_1_s]
        else:
            extra += [start + lag * np.arange(0, 30, 0.25) for lag in (self.time_1_s, self.time_2_s) if lag]
        times = np.union1d(np.linspace(0, end, steps + 1), np.concatenate(extra))
        return times[(times >= 0) & (times <= end)]

    def check(self) -> None:
        if self.kind == "fourier" and len(self.sine_coefficients) != len(self.cosine_coefficients):
            raise refusal(
                "sine_coefficients, cosine_coefficients", msg("there must be as many of one as of the other.")
            )
        if self.time_s + abs(self.delay_s or 0) > MOST_CYCLES * self.period:
            raise refusal(
                "time_s, delay_s" if self.delay_s else "time_s",
                msg("this is over 1e9 periods of the signal, too many to know its phase."),
            )


def compute(given: Signal) -> Result:
    given.check()
    return Result({"value": given.at(given.time_s)})


def plots(given: Signal) -> list[Plot]:
    delay = max(given.delay_s or 0, 0)
    end = min(max(1.25 * given.time_s, 2 * delay) or 1.0, delay + 100 * given.period)
    times = given.times(end, 2000)
    if given.kind in DELAYED:
        times = np.union1d(times, times[np.isin(times, given.times(end, 1))] + 1e-9 * end)
    curves = [Curve(KINDS[given.kind], times, given.at(times))]
    if given.time_s <= end:
        curves.append(point(given.time_s, given.at(given.time_s)))
    return [Plot("signal", msg("The signal"), "time_s", "value", curves)]


CALCULATOR = Calculator(
    title=msg("Excitation functions"),
    subject="dynamics",
    position=2,
    answers=msg(
        "The value of a standard input signal (force, torque or motion) at a given time. Any of them can "
        "drive the elastic drive."
    ),
    inputs=Signal,
    outputs={"value": msg("Value")},
    compute=compute,
    plots=plots,
    formulas=(
        Formula(
            r"a, \quad a \sin(ω t + θ), \quad a \cos(ω t + θ), \quad a e^{-t/T_1}, \quad \sum C_i t^i",
            ours=False,
        ),
        Formula(r"a \left(1 - e^{-s/T_1}\right) + a_2 \left(1 - e^{-s/T_2}\right)", ours=False),
        Formula(r"\sum \left(a_i \sin i ω t - b_i \cos i ω t\right)"),
        Formula(r"s = t - T > 0: \quad a, \quad S s"),
    ),
    assumptions=(
        msg(
            "The value has the amplitude's unit. The step, ramp, square wave and double exponential are "
            "zero until the delay has passed, and at that instant."
        ),
        msg(
            "The square wave is a for a time T1, then a2 for T2, and repeats; at a switch the earlier level "
            "holds."
        ),
    ),
    source="source-functions-table",
    from_source=msg("The list of signals and their definitions."),
    ours=msg("The readings of the step, ramp, square wave, delay and series, where the table is incomplete."),
    mechanisms={"two-stage-reducer": {}},
    related=("elastic-drive-reduction",),
)
