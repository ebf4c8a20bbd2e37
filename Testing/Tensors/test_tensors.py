"""With the real PyTorch, torchvision and MONAI."""

import sys

import despeckle
import monai.transforms
import numpy as np
import pytest
import torch
from PIL import Image
from program import ROOT, run
from torchvision import transforms, tv_tensors
from torchvision.transforms import v2


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    despeckle.simulate(folder, width=200, height=150, frames=3)
    return folder


@pytest.fixture(scope="module")
def picture(study):
    return despeckle.read(study / "sector.dcm").pixels


@pytest.mark.parametrize("dtype", [torch.uint8, torch.float16, torch.bfloat16, torch.float32, torch.float64])
def test_a_tensor_comes_back_as_one_only_with_axes(picture, dtype):
    batch = torch.from_numpy(np.stack([picture, picture[::-1]])[:, None]).to(dtype)
    batch.requires_grad_(dtype.is_floating_point)
    before = batch.detach().clone()
    result = despeckle.despeckle(batch, axes="NCYX")
    assert (type(result), result.dtype, result.shape) == (torch.Tensor, dtype, batch.shape)
    assert torch.equal(batch, before)
    alone = despeckle.despeckle(batch[1, 0])
    assert type(alone) is np.ndarray
    assert torch.equal(result[1, 0], torch.from_numpy(alone).to(dtype))
    tissue = despeckle.tissue(batch, axes="NCYX")
    assert (tissue.dtype, tissue.shape) == (torch.bool, batch.shape)
    assert torch.equal(result[~tissue], batch[~tissue])
    assert (result != batch)[tissue].float().mean() > 0.5


def test_the_transform_fits_anywhere_in_torchvisions_compose(picture):
    step, wanted = despeckle.Transform(), torch.from_numpy(despeckle.despeckle(picture))[None]
    assert torch.equal(transforms.Compose([step, transforms.PILToTensor()])(Image.fromarray(picture)), wanted)
    assert torch.equal(transforms.Compose([transforms.PILToTensor(), step])(Image.fromarray(picture)), wanted)
    labels = tv_tensors.Mask(torch.from_numpy(picture // 64))
    image, same = v2.Compose([v2.ToImage(), step, v2.Identity()])(picture, labels)
    assert type(image) is tv_tensors.Image
    assert torch.equal(image, wanted)
    assert same is labels


def test_the_transform_knows_that_monai_reads_x_first(picture, tmp_path):
    despeckle.write(picture, tmp_path / "scan.png")
    load = monai.transforms.LoadImaged(["image", "label"], ensure_channel_first=True, dtype=np.uint8)
    paths = dict.fromkeys(["image", "label"], tmp_path / "scan.png")
    sample = monai.transforms.Compose([load, despeckle.Transform(), monai.transforms.ToTensord("image")])(paths)
    assert sample["image"].meta["filename_or_obj"] == str(tmp_path / "scan.png")
    np.testing.assert_array_equal(sample["image"][0].T, despeckle.despeckle(picture))
    np.testing.assert_array_equal(sample["label"][0].T, picture)


def test_a_volume_from_monai_has_its_spacing(study, tmp_path):
    pixels = despeckle.read(study / "clip.dcm").pixels[[0, 1, 2] * 3, 40:120, 50:150].astype(np.float32)
    scan = despeckle.Scan(pixels, "volume", (0.2, 0.2, 3.0), (0, 0, 0), np.eye(3))
    tensor = monai.data.MetaTensor(pixels[None], affine=torch.diag(torch.tensor([3, 0.2, 0.2, 1], dtype=torch.float64)))
    result = despeckle.Transform()(tensor)
    assert torch.equal(result.affine, tensor.affine)
    np.testing.assert_array_equal(result[0], despeckle.despeckle(scan))
    assert (result[0].numpy() != despeckle.despeckle(pixels, axes="ZYX")).any()


def test_a_loaders_workers_draw_different_strengths_that_follow_the_seed(picture):
    data = monai.data.Dataset([torch.from_numpy(picture)[None]] * 4, despeckle.Transform("llmmse", (0.2, 1.0)))

    def epoch():
        torch.manual_seed(1)
        return torch.cat(list(torch.utils.data.DataLoader(data, batch_size=2, num_workers=2)))

    first = epoch()
    assert len(torch.unique(first, dim=0)) == 4
    assert torch.equal(first, epoch())


def test_the_example_gives_batches(study):
    printed = run(sys.executable, ROOT / "Examples/Python/data_loader.py", study).stdout
    assert printed == "(2, 1, 224, 224)\n(1, 1, 224, 224)\n"
