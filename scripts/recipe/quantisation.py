"""The teacher in eight-bit arithmetic, which labels text about twice as fast."""

import torch
from torch.ao.nn.quantized import dynamic
from torch.ao.quantization import per_channel_dynamic_qconfig

from .passages import Passage
from .teacher import Transformer, predict


class _QuantisedLinear(torch.nn.Module):
    """A few of RoBERTa's channels and tokens are huge, and would take all the bits from the rest.

    So each channel shares its size with the weights, and each token gets a scale of its own.
    """

    def __init__(self, linear: torch.nn.Linear, input_sizes: torch.Tensor) -> None:
        super().__init__()
        sizes = (input_sizes / linear.weight.abs().amax(0)).sqrt().clamp(min=1e-3)
        smoothed = torch.nn.Linear(linear.in_features, linear.out_features, bias=False)
        smoothed.weight.copy_(linear.weight * sizes)
        smoothed.qconfig = per_channel_dynamic_qconfig  # type: ignore[assignment]
        self.product = dynamic.Linear.from_float(smoothed)
        self.factors, self.bias = 1 / sizes, linear.bias

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        inputs = inputs * self.factors
        scales = torch.maximum(inputs.amax(-1, True), -inputs.amin(-1, True))
        return self.product(inputs.div_(scales)).mul_(scales).add_(self.bias)


@torch.no_grad()
def quantised(teacher: Transformer, sample: list[Passage]) -> Transformer:
    """Quantise the teacher in place. `sample` shows how large each channel gets."""
    if "onednn" in torch.backends.quantized.supported_engines:
        torch.backends.quantized.engine = "onednn"
    layers = teacher.encoder.encoder
    linears = {m: name for name, m in layers.named_modules() if isinstance(m, torch.nn.Linear)}
    sizes: dict[torch.nn.Module, torch.Tensor] = {}

    def measure(linear: torch.nn.Module, inputs: tuple[torch.Tensor]) -> None:
        largest = inputs[0].abs().amax((0, 1))
        sizes[linear] = torch.maximum(sizes.get(linear, largest), largest)

    for linear in linears:
        linear.register_forward_pre_hook(measure)
    predict(teacher, sample)
    for linear, name in linears.items():
        layers.set_submodule(name, _QuantisedLinear(linear, sizes[linear]))
    return teacher
