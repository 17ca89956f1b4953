"""A small corpus of recordings with a folder of features, for the tests of features_of_files."""
import re
from unittest import mock

import numpy as np
import soundfile

import qft
import qft.dask
from qft.dask._files import _update

NAMES = ["a.wav", "deep/b.wav", "deep/c.wav"]


def record_noise(path, seed, channels=1):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, np.random.default_rng(seed).uniform(-0.2, 0.2, (4000, channels)), 16000)


def features_of(path, preset="kaldi", gain=1):
    return qft.features(gain * soundfile.read(path, dtype="float32", always_2d=True)[0].T, 16000, preset)


class Corpus:
    def __init__(self, top):
        self.top, self.inputs, self.out = top, top / "in", top / "out"
        self.settings = self.out / "qft-features.json"
        self.outputs = [self.out / f"{name}.npy" for name in NAMES]
        self.records = [self.out / f".qft-records/{name}.qft" for name in NAMES]
        self.record(first_seed=0)

    @property
    def files(self):
        return [self.inputs / name for name in NAMES]

    def record(self, first_seed):
        """The last file is stereo."""
        for number, file in enumerate(self.files):
            record_noise(file, first_seed + number, channels=2 if file == self.files[-1] else 1)

    def run(self, preset="kaldi", **options):
        outputs = qft.dask.features_of_files(self.files, self.out, preset, **options)
        assert outputs == self.outputs
        return outputs

    def redone(self, **options):
        """Runs, and returns the names of the files whose features were computed."""
        with mock.patch.object(_update, "write_array", wraps=_update.write_array) as write_array:
            self.run(**options)
        computed = {call.args[1] for call in write_array.call_args_list}
        return [name for name, file in zip(NAMES, self.files) if file in computed]

    def assert_right(self, preset="kaldi", gain=1):
        for file, output in zip(self.files, self.outputs):
            assert np.array_equal(np.load(output), features_of(file, preset, gain)), file

    def move_inputs(self, move):
        move(self.inputs, self.top / "é moved")
        self.inputs = self.top / "é moved"

    def set_root(self, text, encoding="utf-8", newline="\n"):
        """Edits the settings as a user would, by putting that text in the place of the root and its quotes."""
        edited = re.sub(r'(?<="root": )"[^"]*"', lambda match: text, self.settings.read_text())
        self.settings.write_text(edited, encoding, newline=newline)

    def snapshot(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}
