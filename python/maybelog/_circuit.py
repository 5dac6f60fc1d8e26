"""A compiled query, on NumPy arrays. NumPy is imported late, since many users never need it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from maybelog import _core
from maybelog._calls import run, run_briefly
from maybelog._errors import UsageError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    Array = NDArray[np.float64]

BRIEF_STEPS = 100_000_000  # About a tenth of a second


class Circuit:
    """The exact probabilities of a query's answers, as a function of the probabilities of its inputs.

    The last axis of an array runs over the inputs or the outputs. Any axes before it make a batch.
    """

    def __init__(self, native: _core.Circuit) -> None:
        self._native = native
        self.inputs = tuple(native.inputs())
        """The fact or the rule that each input is the probability of."""
        self.outputs = tuple(native.outputs())
        """The atom of each answer."""

    @property
    def probabilities(self) -> Array:
        """The value that the program gives each input."""
        return self._native.probabilities()

    def evaluate(self, probabilities: ArrayLike, *, threads: int = 0) -> Array:
        """The probability of each output. A row that makes the evidence impossible gives NaN."""
        batch = self._batch_of(probabilities)
        results = self._run(lambda call: self._native.evaluate(batch, call), batch, threads)
        return results.reshape(*batch.shape[:-1], len(self.outputs))

    def gradient(self, probabilities: ArrayLike, weights: ArrayLike = 1.0, *, threads: int = 0) -> Array:
        """For each row, the gradient of the sum of its outputs, each times its element of `weights`."""
        import numpy as np

        batch = self._batch_of(probabilities)
        shape = (*batch.shape[:-1], len(self.outputs))
        try:
            factors = np.ascontiguousarray(np.broadcast_to(weights, shape), dtype=np.float64)
        except ValueError:
            raise UsageError(
                f"the weights have the shape {np.shape(weights)}, but the outputs {shape}"
            ) from None
        results = self._run(lambda call: self._native.gradient(batch, factors, call), batch, threads)
        return results.reshape(batch.shape)

    def __deepcopy__(self, memo: object) -> Circuit:
        return self  # It never changes.

    def __repr__(self) -> str:
        return (
            f"<Circuit: {len(self.inputs)} inputs, {len(self.outputs)} outputs, {self._native.size()} steps>"
        )

    def _batch_of(self, probabilities: ArrayLike) -> Array:
        import numpy as np

        batch = np.ascontiguousarray(probabilities, dtype=np.float64)
        if batch.shape[-1] != len(self.inputs):
            raise UsageError(
                f"the last axis must run over {len(self.inputs)} inputs, but the shape is {batch.shape}"
            )
        return batch

    def _run(self, work: Callable[[_core.Call], Array], batch: Array, threads: int) -> Array:
        if batch.size // len(self.inputs) * self._native.size() < BRIEF_STEPS:
            return run_briefly(work, {"threads": threads})
        return run(work, {"threads": threads})
