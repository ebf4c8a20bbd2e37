"""Print the milliseconds that ONNX Runtime takes on one thread to run our network for a picture of 640x480.

The argument is `float`, or `8-bit` for the runtime's own static quantisation.
"""

import statistics
import sys
import tempfile
import timeit
from pathlib import Path
from types import SimpleNamespace

import onnxruntime
import torch
from learned_filter.examples import PICTURES
from learned_filter.networks import learned_graph
from onnxruntime import quantization

INPUTS = 255 * torch.rand(1, PICTURES.inputs, 240, 320)
FEED = {"inputs": INPUTS.numpy()}


def milliseconds(model: Path) -> float:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
    return 1000 * statistics.median(timeit.repeat(lambda: session.run(None, FEED), number=1, repeat=15))


with tempfile.TemporaryDirectory() as folder:
    floats, prepared, integers = (Path(folder, name + ".onnx") for name in ("floats", "prepared", "integers"))
    torch.onnx.export(learned_graph(), (INPUTS,), floats, input_names=["inputs"], dynamo=False)
    if sys.argv[1] == "8-bit":
        quantization.quant_pre_process(floats, prepared, skip_symbolic_shape=True)
        examples = iter([FEED])
        reader = SimpleNamespace(get_next=lambda: next(examples, None))
        quantization.quantize_static(prepared, integers, reader, activation_type=quantization.QuantType.QUInt8)
    print(milliseconds({"float": floats, "8-bit": integers}[sys.argv[1]]))
