"""Print the milliseconds that ONNX Runtime takes on one thread to run our network for a picture of 640x480."""

import io
import statistics
import timeit

import onnxruntime
import torch
from learned_filter.examples import PICTURES
from learned_filter.lesson import learned_graph

inputs = torch.randn(1, PICTURES.inputs, 240, 320)
model = io.BytesIO()
torch.onnx.export(learned_graph(), (inputs,), model, input_names=["inputs"], dynamo=False)
options = onnxruntime.SessionOptions()
options.intra_op_num_threads = 1
session = onnxruntime.InferenceSession(model.getvalue(), options, ["CPUExecutionProvider"])
print(
    1000 * statistics.median(timeit.repeat(lambda: session.run(None, {"inputs": inputs.numpy()}), number=1, repeat=9))
)
