"""qft.dask beside the single call, and on a cluster of two processes that loses one."""
import os
import shutil
import signal
import time
import tracemalloc

import dask
import dask.array as da
import distributed
import numpy as np
import pytest
import soundfile
import soxr
from compare import assert_same, noise

import qft
import qft.dask

PRESETS = ["whisper", "librosa", "librosa-mfcc", "torchaudio", "kaldi", "kaldi-mfcc"]


def chunked(rng, x):
    edges = np.unique([0, x.shape[-1], *rng.integers(x.shape[-1], size=rng.choice([0, 3, 12, 200]))])
    return da.from_array(x, (*[1] * (x.ndim - 1), tuple(np.diff(edges))))


def fading(rng, shape, dtype):
    """So that a preset's range cuts."""
    return (noise(rng, shape) * 100 * np.exp(-np.linspace(-2, 3, shape[-1]) ** 2)).astype(dtype)


@pytest.mark.parametrize("seed", range(24))
def test_any_chunks_give_the_single_call(seed):
    rng = np.random.default_rng(seed)
    x = fading(rng, (*[2][:seed % 2], rng.choice([3000, 40960, rng.integers(20000, 90000)])), "fhd"[seed % 5 % 3])
    lazy = chunked(rng, x)
    options = dict(fs=100, nperseg=int(rng.choice([64, 401])), noverlap=int(rng.choice([0, 33, -500])), axis=0)
    mode = ["psd", "complex", "phase"][seed % 3]
    for actual, expected in zip(dask.compute(*qft.dask.spectrogram(lazy.T, mode=mode, **options)),
                                qft.signal.spectrogram(x.T, mode=mode, **options), strict=True):
        assert actual.dtype == expected.dtype and np.array_equal(actual, expected)
    assert_same(dask.compute(*qft.dask.welch(lazy.T, **options)), qft.signal.welch(x.T, **options))
    options = [{}, dict(layout="bands_first", framing="kaldi"), dict(framing="whole_fft", hop=77),
               dict(log="db", range=9)][seed // 6]
    lazy_features = qft.dask.features(lazy, 16000, PRESETS[seed % 6], **options)
    expected = qft.features(x, 16000, PRESETS[seed % 6], **options)
    assert lazy_features.shape == expected.shape and np.array_equal(lazy_features.compute(), expected)


def peak_bytes(call):
    tracemalloc.start()
    with dask.config.set(scheduler="sync"):
        call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def test_memory_does_not_follow_the_length(tmp_path):
    x = da.random.default_rng(1).random(40 << 19, np.float32, chunks=1 << 19)  # 80 MiB
    assert peak_bytes(lambda: qft.dask.welch(x)[1].compute()) < 24 << 20
    assert peak_bytes(lambda: qft.dask.features(x, 16000, "whisper").sum().compute()) < 32 << 20
    assert peak_bytes(lambda: qft.dask.features(x, 16000, "seamless").sum().compute()) < 32 << 20
    soundfile.write(tmp_path / "long.wav", np.zeros((5 << 20, 2), np.int16), 16000)
    assert peak_bytes(lambda: qft.dask.features_of_files([tmp_path / "long.wav"], tmp_path / "out",
                                                         "whisper")) < 8 << 20


def corpus(folder, rng, count):
    files = [folder / "in" / str(i % 2) / f"é {i // 2}.{'flac' if i % 4 < 2 else 'wav'}" for i in range(count)]
    for i, file in enumerate(files):
        file.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(file, fading(rng, (1 + i % 2, 30011 * i), np.int16).T if i else np.ones(9) / 2, 16000)
    return files


def assert_right(files, outputs, preset):
    assert len(set(outputs)) == len(files)
    for file, output in zip(files, outputs):
        assert np.array_equal(np.load(output), qft.features(soundfile.read(file, always_2d=True)[0].T, 16000, preset))


def test_files_are_written_once_and_bad_ones_are_named(tmp_path, rng):
    files, out = corpus(tmp_path, rng, 8), tmp_path / "out"
    bad = [tmp_path / "in" / name for name in ("cut.wav", "text.wav", "missing.wav")]
    bad[0].write_bytes(files[3].read_bytes()[:-999])
    bad[1].write_text("no sound")
    with pytest.raises(RuntimeError, match=r"(?s)3 of 11.*cut.wav.*cut short.*missing.wav.*text.wav"):
        qft.dask.features_of_files(bad + files, out, "librosa-mfcc")
    written = {path: path.stat().st_ino for path in out.rglob("*.npy")}
    soundfile.write(files[2], noise(rng, 5000, np.int16), 16000)
    outputs = qft.dask.features_of_files(files, out, "librosa-mfcc")
    assert_right(files, outputs, "librosa-mfcc")
    assert [path for path in outputs if path.stat().st_ino != written[path]] == [out / "0" / "é 1.wav.npy"]
    assert len(written) == 8 and qft.dask.features_of_files(files[1:2], out, "librosa-mfcc") == outputs[1:2]
    with pytest.raises(ValueError, match="other settings"):
        qft.dask.features_of_files(files, out, "kaldi")


def test_a_file_is_brought_to_the_presets_rate(tmp_path, rng):
    x = noise(rng, (300000, 2), np.int16)
    soundfile.write(tmp_path / "a.wav", x, 44100)
    output, = qft.dask.features_of_files([tmp_path / "a.wav"], tmp_path / "out", "whisper")
    assert_same(np.load(output), qft.features(soxr.resample(x / 32768, 44100, 16000).T, 16000, "whisper"), 1000)


def test_a_cluster_that_loses_a_worker(tmp_path, rng):
    files, x, test = corpus(tmp_path, rng, 12), fading(rng, (2, 400000), np.float32), os.getpid()

    def die_once(name):
        """The first worker to come here is killed."""
        assert os.getpid() != test
        try:
            (tmp_path / name).touch(exist_ok=False)
        except FileExistsError:
            return
        os.kill(os.getpid(), signal.SIGKILL)

    def reader(path):
        def blocks():
            for i, block in enumerate(soundfile.blocks(path, 20000, dtype="float32", always_2d=True)):
                if path == files[7] and i == 5:
                    die_once("in a file")
                yield block.T
        return 16000, blocks()

    def fatal(block, block_id=None):
        if block_id == (1, 5):
            die_once("in an array")
        return block

    with (distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0",
                                   local_directory=tmp_path, silence_logs=50) as cluster,
          distributed.Client(cluster) as client):
        first = set(client.run(os.getpid).values())
        outputs = qft.dask.features_of_files(files, tmp_path / "out", "kaldi", reader=reader)
        client.wait_for_workers(2, 120)
        assert len(first - set(client.run(os.getpid).values())) == 1
        lazy = da.from_array(x, (1, 40000)).map_blocks(fatal, meta=x[:0, :0])
        assert np.array_equal(qft.dask.features(lazy, 16000, "whisper").compute(), qft.features(x, 16000, "whisper"))
    assert (tmp_path / "in an array").exists()
    assert_right(files, outputs, "kaldi")
    out = tmp_path / "out"
    records = [out / ".qft-records" / output.relative_to(out).with_suffix(".qft") for output in outputs]
    assert {path for path in out.rglob("*") if path.is_file()} == {*outputs, *records, out / "qft-features.json"}


def test_a_folder_never_answers_for_other_inputs(tmp_path, rng):
    first, second = corpus(tmp_path, rng, 2)
    with pytest.raises(RuntimeError, match="Nyquist"):
        qft.dask.features_of_files([first], tmp_path / "out", "kaldi", high_hz=20000)
    outputs = qft.dask.features_of_files([first], tmp_path / "out", "kaldi")
    with pytest.raises(ValueError, match="holds the features of"):
        qft.dask.features_of_files([second], tmp_path / "out", "kaldi", root=second.parent)
    time.sleep(0.05)  # a file system's clock has steps
    shutil.copy2(second, first)
    assert qft.dask.features_of_files([first], tmp_path / "out", "kaldi") == outputs
    assert_right([second], outputs, "kaldi")
