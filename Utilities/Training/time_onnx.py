"""Print the milliseconds that ONNX Runtime takes on one thread to run our network for a picture of 640x480."""

import io
import statistics
import timeit

import onnxruntime
import torch
from learned_filter.export import network_of
from learned_filter.lesson import WEIGHTS
from learned_filter.network import INPUTS
from tables import read_weights
from train import ROOT

# 320x240 squares, and the halo that the unpadded layers use up.
inputs = torch.randn(1, INPUTS, 292, 372)
model = io.BytesIO()
torch.onnx.export(network_of(read_weights(ROOT / WEIGHTS)), (inputs,), model, input_names=["inputs"], dynamo=False)
options = onnxruntime.SessionOptions()
options.intra_op_num_threads = 1
session = onnxruntime.InferenceSession(model.getvalue(), options, ["CPUExecutionProvider"])
print(
    1000 * statistics.median(timeit.repeat(lambda: session.run(None, {"inputs": inputs.numpy()}), number=1, repeat=9))
)
