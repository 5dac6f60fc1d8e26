"""A circuit as a layer of a PyTorch network."""

from typing import Any

import torch

from maybelog._circuit import Circuit
from maybelog._errors import UsageError

__all__ = ["Layer"]


def _array_of(tensor: torch.Tensor) -> Any:  # noqa: ANN401
    return tensor.detach().to("cpu", torch.float64).numpy()


class _Evaluate(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, probabilities: torch.Tensor, circuit: Circuit) -> torch.Tensor:  # noqa: ANN401
        context.circuit = circuit
        context.save_for_backward(probabilities)
        outputs = circuit.evaluate(_array_of(probabilities), threads=torch.get_num_threads())
        # A softmax in single precision may add up to just over 1.
        return torch.from_numpy(outputs).clamp_(0, 1).to(probabilities)

    @staticmethod
    def backward(context: Any, weights: torch.Tensor) -> tuple[torch.Tensor, None]:  # noqa: ANN401
        if torch.is_grad_enabled():
            raise UsageError("a circuit has first derivatives only, so it cannot take create_graph=True")
        (probabilities,) = context.saved_tensors
        gradient = context.circuit.gradient(
            _array_of(probabilities), _array_of(weights), threads=torch.get_num_threads()
        )
        return torch.from_numpy(gradient).to(probabilities), None


class Layer(torch.nn.Module):
    """Maps the probabilities of a circuit's inputs, along the last axis, to those of its outputs.

    It computes in double precision on the processor. Its result has the type and the device of its argument.
    """

    def __init__(self, circuit: Circuit) -> None:
        super().__init__()
        self.circuit = circuit

    def forward(self, probabilities: torch.Tensor) -> torch.Tensor:
        if not probabilities.is_floating_point():
            probabilities = probabilities.to(torch.get_default_dtype())
        return _Evaluate.apply(probabilities, self.circuit)

    def extra_repr(self) -> str:
        return f"inputs={len(self.circuit.inputs)}, outputs={len(self.circuit.outputs)}"
