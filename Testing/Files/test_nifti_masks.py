"""A NIfTI image has two transforms, and a mask may have been drawn by either."""

import nibabel
import numpy as np
import pytest
from program import despeckle, refusal, simulated

RIGID = np.diag([0.3, 0.4, 0.5, 1])
SHEARED = RIGID + np.array([[0, 0.02, 0, 3], [0, 0, 0.02, 4], [0, 0, 0, 1], [0, 0, 0, 0]])
BOX = np.s_[10:50, 10:40, 4:10]
CROP = nibabel.affines.from_matvec(np.eye(3), [10, 10, 4])


@pytest.fixture
def scan(tmp_path):
    pixels = simulated("--width=80", "--height=64", "--frames=12", "--bare", "--linear")[0].T
    image = nibabel.Nifti1Image(pixels, None)
    image.set_qform(RIGID, "scanner")
    image.set_sform(SHEARED, "aligned")
    image.to_filename(tmp_path / "in.nii")
    return pixels


def words_with_mask(shape, affine, folder):
    nibabel.Nifti1Image(np.ones(shape, "u1"), affine).to_filename(folder / "mask.nii")
    return folder / "in.nii", folder / "out.nii", "--method=gaussian", "--mask", folder / "mask.nii"


@pytest.mark.parametrize("form", [RIGID, SHEARED], ids=["qform", "sform"])
@pytest.mark.parametrize(
    ("shape", "step"),
    [
        ((40, 30, 6), np.eye(4)),
        ((30, 40, 6), np.eye(4)[[1, 0, 2, 3]]),
        ((20, 15, 6), nibabel.affines.from_matvec(np.diag([2.0, 2, 1]), [0.5, 0.5, 0])),
    ],
    ids=["cropped", "turned", "coarser"],
)
def test_a_mask_lies_by_the_transform_that_it_was_cut_from(form, shape, step, scan, tmp_path):
    despeckle(*words_with_mask(shape, form @ CROP @ step, tmp_path))
    changed = nibabel.load(tmp_path / "out.nii").get_fdata() != scan
    assert changed.sum() == changed[BOX].sum()
    assert changed[BOX].any((0, 1)).all()
    assert changed[BOX].mean() > 0.8


def test_a_mask_that_fits_neither_is_refused(scan, tmp_path):
    oblique = nibabel.affines.from_matvec(nibabel.eulerangles.euler2mat(0.3))
    assert "qform and sform differ" in refusal(*words_with_mask(scan.shape, RIGID @ oblique, tmp_path))
