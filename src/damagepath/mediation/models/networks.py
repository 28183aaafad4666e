"""Many small feed-forward networks on the same input, trained as one batch."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
import torch
from threadpoolctl import threadpool_limits

from damagepath.errors import UsageError
from damagepath.mediation.settings import Architecture

_ACTIVATIONS: dict[str, Callable[[torch.Tensor], torch.Tensor]] = {
    "relu": torch.relu,
    "silu": torch.nn.functional.silu,
    "squared_relu": lambda values: torch.relu(values).square(),
}
# Standardised inputs are clipped here, so that one wild value cannot steer a network.
_INPUT_LIMIT = 6.0


@contextmanager
def repeatable(device: str) -> Iterator[None]:
    """Check the device, and compute on one thread: networks this small gain nothing from more, and the
    order of their sums would then depend on the machine's core count."""
    try:
        torch.zeros(1, device=device).cpu()
    except (RuntimeError, AssertionError, ImportError) as error:
        raise UsageError(
            f"The device '{device}' cannot be used ({str(error).splitlines()[0]}). "
            "Use 'cpu', or install a build of torch for your GPU."
        ) from None
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with threadpool_limits(1), torch.enable_grad():
            yield
    finally:
        torch.set_num_threads(threads)


def as_tensor(values: np.ndarray, device: str) -> torch.Tensor:
    return torch.from_numpy(np.ascontiguousarray(values, dtype=np.float32)).to(device)


class Networks:
    """`members` networks. Tensors are laid out as (member, unit, row).

    Random numbers come from numpy's generator, so torch's global state is neither used nor changed.
    """

    def __init__(
        self, architecture: Architecture, inputs: int, outputs: int, members: int, rng: np.random.Generator, device: str
    ) -> None:
        self.architecture, self.members, self.device, self._rng = architecture, members, device, rng
        self.weights, self.biases = [], []
        for fan_in, fan_out in pairwise((inputs, *architecture.widths)):
            bound = fan_in**-0.5
            self.weights.append(self.parameter(rng.uniform(-bound, bound, (members, fan_out, fan_in))))
            self.biases.append(self.parameter(rng.uniform(-bound, bound, (members, fan_out, 1))))
        # A head of zeros starts every network at the linear model that it is to improve on.
        self.head = self.parameter(np.zeros((members, outputs, architecture.widths[-1])))

    def parameter(self, values: np.ndarray) -> torch.Tensor:
        return as_tensor(values, self.device).clone().requires_grad_()

    def prepare(self, inputs: np.ndarray) -> torch.Tensor:
        """Standardised inputs, one row a subject, as the tensor that `features` takes."""
        return as_tensor(inputs.T.clip(-_INPUT_LIMIT, _INPUT_LIMIT), self.device).expand(self.members, -1, -1)

    def features(self, inputs: torch.Tensor, training: bool) -> torch.Tensor:
        """The last hidden layer."""
        hidden, dropout = inputs, self.architecture.dropout
        for weight, bias in zip(self.weights, self.biases, strict=True):
            hidden = _ACTIVATIONS[self.architecture.activation](torch.baddbmm(bias, weight, hidden))
            if training and dropout:
                kept = self._rng.random(hidden.shape, dtype=np.float32) >= dropout
                hidden = hidden * as_tensor(kept / np.float32(1 - dropout), self.device)
        return hidden

    def optimiser(self, rows: int, extra: tuple[torch.Tensor, ...] = ()) -> "Adam":
        """Adam for a loss that is a mean over `rows`; `extra` parameters are spared the prior."""
        decay, sparsity = self.architecture.prior_precision / rows, self.architecture.sparsity / rows
        return Adam([*self.weights, self.head], [*self.biases, *extra], decay, sparsity)


class Adam:
    """Full-batch Adam on one flat vector.

    The `decayed` tensors get an L2 penalty, and the first of them an L1 penalty too.
    torch.optim imports torch's compiler on first use, which takes longer than a whole fit.
    """

    def __init__(self, decayed: list[torch.Tensor], free: list[torch.Tensor], decay: float, sparsity: float) -> None:
        self._parameters = decayed + free
        self._flat = torch.nn.utils.parameters_to_vector(self._parameters).detach()
        torch.nn.utils.vector_to_parameters(self._flat, self._parameters)
        self._decay = torch.zeros_like(self._flat)
        self._decay[: sum(parameter.numel() for parameter in decayed)] = decay
        self._sparsity = torch.zeros_like(self._flat)
        self._sparsity[: decayed[0].numel()] = sparsity
        self._mean, self._square = torch.zeros_like(self._flat), torch.zeros_like(self._flat)
        self._steps = 0

    def step(self, loss: torch.Tensor, learning_rate: float) -> None:
        gradients = torch.autograd.grad(loss, self._parameters)
        gradient = torch.cat([part.reshape(-1) for part in gradients]).addcmul_(self._decay, self._flat)
        gradient.addcmul_(self._sparsity, self._flat.sign())
        self._steps += 1
        self._mean.lerp_(gradient, 0.1)
        self._square.lerp_(gradient * gradient, 0.001)
        scale = (self._square / (1 - 0.999**self._steps)).sqrt_().add_(1e-8)
        self._flat.addcdiv_(self._mean, scale, value=-learning_rate / (1 - 0.9**self._steps))
        # Weights that the prior drives to zero would become subnormal numbers, which are very slow.
        self._flat.masked_fill_(self._flat.abs() < 1e-6, 0)
