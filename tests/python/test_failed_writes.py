"""Makes each call by which features_of_files changes its folder fail in turn, and checks what is left.

The calls are not listed here. A run with no failure counts them, and then each gets a run of its own.
"""
import builtins
import errno
import io
import json
import os
import shutil

import numpy as np
import pytest
from corpus import NAMES, Corpus, features_of, record_noise

import qft.dask
from qft.dask._files import _contents

pytestmark = pytest.mark.usefixtures("on_this_thread")


class Faults:
    """Counts the calls that write. Each is announced to before_call(number), which may raise its error."""

    def __init__(self, patch, before_call):
        self.calls, self.before_call = [], before_call
        for name in "fsync", "replace", "link", "mkdir":
            patch.setattr(os, name, self.counted(name, getattr(os, name)))
        real_open, faults = open, self

        class File(io.FileIO):
            def write(self, data):
                faults.count("write")
                return super().write(data)

            def close(self):
                was_open = not self.closed
                super().close()
                if was_open:
                    faults.count("close")

        def counted_open(path, mode="r", *arguments, **options):
            if not set(mode) & set("wxa+"):
                return real_open(path, mode, *arguments, **options)
            self.count("open")
            # So small a buffer makes a file take several writes, and leaves some for its flush.
            return (io.BufferedRandom if "+" in mode else io.BufferedWriter)(File(path, mode), 256)

        patch.setattr(builtins, "open", counted_open)

    def count(self, name):
        self.calls.append(name)
        self.before_call(len(self.calls) - 1)

    def counted(self, name, function):
        def call(*arguments, **options):
            self.count(name)
            return function(*arguments, **options)
        return call


def failing_at(chosen):
    def before_call(number):
        if number == chosen:
            raise OSError(errno.EIO, "the disk has failed")
    return before_call


def new_folder(corpus):
    pass


def changed_inputs(corpus):
    corpus.run()
    corpus.record(first_seed=10)


def format_1(corpus):
    for output in corpus.run():
        np.save(output, np.load(output)[:, :5])
    shutil.rmtree(corpus.out / ".qft-records")
    corpus.settings.write_text(json.dumps(json.loads(corpus.settings.read_text()) | {"format": 1}))


def renewed_inputs(corpus):
    """The inputs have the same contents and other stamps."""
    corpus.run()
    for file in corpus.files:
        os.replace(shutil.copy(file, corpus.top / "copy"), file)


class Trials:
    """Puts the folder back into one state for each trial."""

    def __init__(self, prepare, top):
        self.corpus = Corpus(top)
        self.corpus.out.mkdir()
        prepare(self.corpus)
        self.saved = self.corpus.snapshot()
        self.old = self.arrays()
        self.new = [features_of(file) for file in self.corpus.files]
        self.calls = self.run().calls

    def restore(self, snapshot):
        shutil.rmtree(self.corpus.out)
        for path, data in snapshot.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)

    def run(self, before_call=lambda number: None):
        self.restore(self.saved)
        with pytest.MonkeyPatch.context() as patch:
            faults = Faults(patch, before_call)
            self.corpus.run()
        return faults

    def arrays(self):
        return [np.load(output) if output.exists() else None for output in self.corpus.outputs]


@pytest.fixture(params=[new_folder, changed_inputs, format_1, renewed_inputs])
def trials(request, tmp_path, monkeypatch):
    monkeypatch.setattr(_contents, "SETTLING_SECONDS", -1)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # it is counted and fails, but no test waits for a disk
    trials = Trials(request.param, tmp_path)
    expected = {"write", "close"} if request.param is renewed_inputs else {"write", "close", "fsync", "replace"}
    assert set(trials.calls) >= expected
    return trials


def test_a_failure_spoils_no_file_and_is_told(trials):
    corpus, told = trials.corpus, set()
    for number, call in enumerate(trials.calls):
        failed = []
        try:
            trials.run(failing_at(number))
        except RuntimeError as error:
            failed = [name for name in NAMES if f"{name}: " in str(error)]
            assert len(failed) == 1 and "the disk has failed" in str(error), (number, call)
        except OSError as error:  # the run could not begin
            failed = NAMES
            assert str(corpus.out) in str(error) or call == "mkdir", (number, call)
        told |= {call} if failed else set()
        expected = [old if name in failed else new for name, old, new in zip(NAMES, trials.old, trials.new)]
        np.testing.assert_equal(trials.arrays(), expected, f"{call} number {number}")
        assert set(corpus.snapshot()) <= {corpus.settings, *corpus.outputs, *corpus.records}
        corpus.run()
        corpus.assert_right()
    if "fsync" in trials.calls:  # and so an output was written, and not just a record renewed
        assert told >= {"fsync", "replace"}


def test_after_a_kill_at_any_moment_each_output_agrees_with_its_record(trials):
    """A snapshot just before a call is what a kill would leave. The next run finds the new inputs, or the old again."""
    corpus, left = trials.corpus, {}

    def take_snapshot(number):
        snapshot = corpus.snapshot()
        left[tuple(snapshot.get(path) for path in (corpus.settings, *corpus.outputs, *corpus.records))] = snapshot

    trials.run(take_snapshot)
    assert len(left) >= len(NAMES)
    for first_seed in 10, 0:
        corpus.record(first_seed)
        for snapshot in left.values():
            trials.restore(snapshot)
            for array, old, new in zip(trials.arrays(), trials.old, trials.new):
                assert np.array_equal(array, old) or np.array_equal(array, new)
            corpus.run()
            corpus.assert_right()


def plainly(top):
    return top / "in", top / "in/a.wav.npy"


def through_a_link_to_the_folder(top):
    (top / "out").symlink_to(top / "in")
    return top / "out", top / "in/a.wav.npy"


def through_a_link_to_the_file(top):
    (top / "in/b.npy").symlink_to("../out/a.wav.npy")
    (top / "out").mkdir()
    return top / "out", top / "in/b.npy"


def through_a_link_that_is_the_output(top):
    folder, precious = through_a_link_to_the_file(top)
    (folder / "a.wav.npy").symlink_to(top / "elsewhere.npy")
    return folder, precious


@pytest.mark.parametrize("collide", [plainly, through_a_link_to_the_folder, through_a_link_to_the_file,
                                     through_a_link_that_is_the_output])
def test_no_output_replaces_an_input(collide, tmp_path):
    record_noise(tmp_path / "in/a.wav", seed=1)
    folder, precious = collide(tmp_path)
    np.save(precious, np.ones(1000))
    with pytest.raises(RuntimeError, match=rf"(?s)1 of 2.*a\.wav: its output would replace the input {precious}"):
        qft.dask.features_of_files([tmp_path / "in/a.wav", precious], folder, "kaldi",
                                   reader=lambda path: (16000, np.zeros(1000)))
    assert np.array_equal(np.load(precious), np.ones(1000))
    assert np.load(folder / f"{precious.name}.npy").shape == (1, 4, 23)


def test_a_folder_that_cannot_be_written_still_gives_its_current_outputs(tmp_path, monkeypatch):
    def refuse(path, *arguments):
        raise OSError(errno.EROFS, "Read-only file system", path)

    corpus = Corpus(tmp_path)
    corpus.run()
    monkeypatch.setattr(os, "mkdir", refuse)
    assert corpus.redone() == []
    record_noise(corpus.files[0], seed=99)
    with pytest.raises(RuntimeError, match=r"(?s)1 of 3.*Read-only"):
        corpus.run()
