"""Opens what each release stored, as that release wrote it. $QFT_FFTW names today's drop-in."""
import json
import os
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import qft.dask
import samples


@pytest.fixture(params=sorted(Path(__file__).parent.glob("stored/*")), ids=lambda folder: folder.name)
def stored(request, tmp_path):
    """A copy of one release's samples."""
    return Path(shutil.copytree(request.param, tmp_path / "stored"))


def assert_same_features(actual, expected):
    """Another processor may round differently."""
    assert (actual.shape, actual.dtype) == (expected.shape, expected.dtype)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-3)


@pytest.mark.parametrize("prefix", ["fftw", "fftwf"])
def test_wisdom_knows_its_problems_and_is_exported_whole(stored, prefix):
    drop_in = samples.DropIn(os.environ["QFT_FFTW"], prefix)
    drop_in.call("forget_wisdom")
    assert not any(drop_in.plans(samples.FFTW_WISDOM_ONLY))
    assert drop_in.call("import_wisdom_from_filename", os.fsencode(stored / f"{prefix}.wisdom"))
    assert all(drop_in.plans(samples.FFTW_WISDOM_ONLY))
    assert not any(drop_in.plans(samples.FFTW_WISDOM_ONLY, n=14))
    assert drop_in.call("export_wisdom_to_filename", os.fsencode(stored / "again"))
    assert (stored / "again").read_text() == (stored / f"{prefix}.wisdom").read_text()


def test_pickles_give_the_same_features(stored):
    extractors = pickle.loads((stored / "features.pickle").read_bytes())
    with np.load(stored / "features.npz") as results:
        for extractor, expected in zip(extractors, results.values(), strict=True):
            assert_same_features(extractor(samples.signal()), expected)


def test_a_folder_of_features_keeps_its_outputs_and_its_settings(stored):
    folder, recordings = stored / "outputs", sorted(stored.glob("recordings/**/*.*"))
    before = {path: np.load(path) for path in folder.rglob("*.npy")}
    assert len(before) == len(recordings) == 2
    # The recordings have moved since, which a user tells the folder in this way.
    settings = folder / "qft-features.json"
    settings.write_text(json.dumps(json.loads(settings.read_text()) | {"root": str(stored / "recordings")}))

    with pytest.raises(ValueError, match="settings"):
        qft.dask.features_of_files(recordings, folder, "whisper")
    for some in recordings[:1], recordings:
        assert set(qft.dask.features_of_files(some, folder, **samples.CORPUS_OPTIONS)) <= before.keys()
        for path, expected in before.items():
            assert_same_features(np.load(path), expected)

    shutil.copy(recordings[1], recordings[0])
    changed, other = qft.dask.features_of_files(recordings, folder, **samples.CORPUS_OPTIONS)
    assert_same_features(np.load(changed), before[other])
