"""Which minsup `auto` tries next. It only does arithmetic: `auto.py` runs the trials.

Time and rows grow faster than any power of 1/minsup, and on records they jump. So each step fits a
power law to the last two trials, aims at a few times the last one's cost, and allows the trial a
few times its aim: a jump then wastes little. The last trial gets all the time that is left.

The trials just above the final minsup cost nearly as much as the final one, so the steps must not
creep. A trial with too many rows is the most useful kind: their supports tell which minsup fits.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

_GROWTH = 5  # a trial aims at this many times the cost of the last
_PATIENCE = 4  # and is allowed this many times its aim
_FIRST_PATIENCE = 0.25  # of the budget, until one runs late: beyond a jump it may be cheap again
_LEAST_AIM = 0.02  # of the budget
_LAST_AIM = 0.6  # of the time left
_CURVATURE = 1.1  # the exponent of the time in the next step, over that in the last
_NOISE = 0.001  # of the budget: a shorter time says nothing
_OVERSHOOT = 1.1  # of the rows: a few too many show where the budget ends
_BLIND_FALL, _MOST_FALL = 2, 4  # of the minsup in one step: while trials take no time, and after
_NEAR = 1.02  # minsups this close are not worth telling apart by time


class Fit(NamedTuple):
    """A trial that finished within the budget."""

    minsup: int
    seconds: float
    rows: int
    candidates: int


class Step(NamedTuple):
    minsup: int
    seconds: float  #: the time that it is allowed


@dataclass
class Descent:
    """What the trials so far have shown. `fits` fall, and all that failed lie below the last."""

    ceiling: int  #: no higher minsup gives a pattern
    floor: int  #: the lowest that may still fit
    seconds: float
    rows: int

    def __post_init__(self) -> None:
        self.fits: list[Fit] = []
        self._cause = "floor"
        self._late: list[Step] = []  # these ran out of time, and may yet fit with more

    def fitted(self, fit: Fit) -> None:
        self.fits.append(fit)
        self._late = [step for step in self._late if step.minsup < fit.minsup]

    def ran_late(self, step: Step) -> None:
        self._late.append(step)

    def ruled_out(self, minsup: int, cause: str) -> None:
        """No time would make this minsup fit, or a lower one."""
        self.floor, self._cause = minsup + 1, cause

    @property
    def limited_by(self) -> str:
        """Once there is no next step: what stands in the way of a lower minsup."""
        return self._cause if self._lowest <= self.floor else "seconds"

    @property
    def _lowest(self) -> int:
        return self.fits[-1].minsup if self.fits else self.ceiling + 1

    def next(self, left: float, hint: int | None = None) -> Step | None:
        """The next trial, if one is worth the seconds `left`. `hint` is a minsup likely to fit."""
        if self._lowest <= self.floor or left <= 0:
            return None
        if not self.fits:
            return None if self._late else Step(self.ceiling, left)
        last = self.fits[-1]
        if hint is not None and hint < last.minsup:
            return Step(hint, left)
        aim = max(_GROWTH * last.seconds, _LEAST_AIM * self.seconds)
        if final := aim * (_PATIENCE + 1) > left:
            aim = _LAST_AIM * left
        if aim < last.seconds:
            return None
        minsup = self._predicted(aim, self.rows * (1 if final else _OVERSHOOT))
        late = max((step for step in self._late if 2 * step.seconds > aim), default=None)
        if late and minsup <= late.minsup >= self.floor:
            if last.minsup <= max(late.minsup + 1, late.minsup * _NEAR):
                return Step(late.minsup, left) if left > 1.5 * late.seconds else None
            minsup = (late.minsup + last.minsup) // 2
        elif minsup < self.floor:
            minsup = self.floor if self._cause == "floor" else (self.floor + last.minsup - 1) // 2
        allowed = max(_PATIENCE * aim, 0 if self._late else _FIRST_PATIENCE * self.seconds)
        return Step(minsup, left if final else min(left, allowed))

    def _predicted(self, seconds: float, rows: float) -> int:
        """The minsup that would take so long or give so many rows.

        From 1,000 to 500 the rows grew 8 times, a cube; 8 times more is expected at 250.
        """
        last, noise = self.fits[-1], _NOISE * self.seconds
        by_time = self._exponent(lambda fit: max(fit.seconds, noise))
        # The cost of starting a trial hides some of the growth, which the candidates still show.
        by_time = max(by_time, (by_time + self._exponent(lambda fit: fit.candidates + 1)) / 2)
        fall = min(
            _BLIND_FALL if last.seconds < _LEAST_AIM * self.seconds else _MOST_FALL,
            (seconds / max(last.seconds, noise)) ** (1 / (_CURVATURE * by_time)),
            (rows / max(last.rows, 1)) ** (1 / self._exponent(lambda fit: fit.rows + 1)),
        )
        return min(last.minsup - 1, math.ceil(last.minsup / fall))

    def _exponent(self, cost: Callable[[Fit], float]) -> float:
        """Measured over a step long enough that noise does not decide it, if there is one."""
        last = self.fits[-1]
        if len(self.fits) == 1:
            return 1
        far = [fit for fit in self.fits if fit.minsup > 1.1 * last.minsup]
        before = far[-1] if far else self.fits[0]
        slope = math.log(cost(last) / cost(before)) / math.log(before.minsup / last.minsup)
        return max(1, slope)
