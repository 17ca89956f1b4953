"""features_of_files knows what each output was made from: the input's contents, the settings and the reader."""
import functools
import json
import os
import shutil
import subprocess
import sys
import threading

import dask.array as da
import numpy as np
import pytest
import soundfile
from corpus import NAMES, Corpus, features_of, record_noise

import qft
import qft.dask
from qft.dask._files import _contents, _drafts, _reader_identity

pytestmark = pytest.mark.usefixtures("on_this_thread")


@pytest.fixture(params=["young inputs", "settled inputs"])
def corpus(request, tmp_path, monkeypatch):
    """Only an input that has settled is known by its stamp, so each test runs with both kinds."""
    if request.param == "settled inputs":
        monkeypatch.setattr(_contents, "SETTLING_SECONDS", -1)
    return Corpus(tmp_path)


def rewrite_in_place(path):
    """The new samples have the size and the modification time of the old ones."""
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns:  # a file system's clock has steps
        record_noise(path, seed=99)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def exchange_for_an_older_file(path):
    older = path.parents[1] / "older.wav"
    path.unlink()
    older.rename(path)


def link_to_an_older_file(path):
    path.unlink()
    path.symlink_to(path.parents[1] / "older.wav")


@pytest.mark.parametrize("change", [rewrite_in_place, exchange_for_an_older_file, link_to_an_older_file])
def test_only_the_changed_input_is_done_again(change, corpus):
    record_noise(corpus.top / "older.wav", seed=98)
    corpus.run()
    change(corpus.files[0])
    assert corpus.redone() == NAMES[:1]
    corpus.assert_right()
    assert corpus.redone() == []


def test_a_change_within_one_step_of_the_clock_is_seen(tmp_path, monkeypatch):
    real_look = _contents.Look.at
    monkeypatch.setattr(_contents.Look, "at", lambda source: _contents.Look(**vars(real_look(source)) | {"stamp": "1"}))
    corpus = Corpus(tmp_path)
    corpus.run()
    record_noise(corpus.files[0], seed=99)
    assert corpus.redone() == NAMES[:1]


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:200], lambda data: data[:-9],
                                    lambda data: b"x" + data, lambda data: data.replace(b"(", b"[", 1)])
def test_a_damaged_output_is_done_again(damage, corpus):
    output = corpus.run()[1]
    output.write_bytes(damage(output.read_bytes()))
    os.utime(output, (0, 0))  # as a later edit would have another time
    assert corpus.redone() == NAMES[1:2]
    corpus.assert_right()


def test_outputs_that_were_swapped_are_done_again(corpus):
    first, second, _ = corpus.run()
    shutil.copy2(first, second)
    assert corpus.redone() == NAMES[1:2]


def edit_the_preset(path):
    path.write_text(path.read_text().replace("kaldi", "kaldi-mfcc"))


@pytest.mark.parametrize("forget", [os.unlink, edit_the_preset])
def test_outputs_know_their_settings_without_the_settings_file(forget, corpus):
    corpus.run()
    forget(corpus.settings)
    assert corpus.redone(preset="kaldi-mfcc") == NAMES
    corpus.assert_right("kaldi-mfcc")
    corpus.settings.unlink()
    assert corpus.redone(preset="kaldi-mfcc") == []


def test_settings_that_are_written_differently_are_the_same(corpus):
    corpus.run(sample_rate=16000, pad_value=np.nan, window=np.hanning(400), remove_mean=True)
    assert corpus.redone(sample_rate=16000.0, remove_mean=1, window=list(np.hanning(400)), pad_value=np.nan) == []


@pytest.mark.parametrize("move", [shutil.move, shutil.copytree])
def test_a_corpus_that_has_moved_keeps_its_outputs(move, corpus):
    outputs = corpus.run()
    times = [output.stat().st_mtime_ns for output in outputs]
    corpus.move_inputs(move)
    with pytest.raises(ValueError, match=r'set "root" in .*qft-features\.json'):
        corpus.run()
    corpus.set_root(json.dumps(str(corpus.inputs)))
    record_noise(corpus.files[2], seed=99)
    assert corpus.redone() == NAMES[2:]
    assert [output.stat().st_mtime_ns for output in outputs[:2]] == times[:2]
    corpus.assert_right()


def test_a_settled_input_is_read_once_after_a_copy_and_then_not_at_all(tmp_path, monkeypatch):
    monkeypatch.setattr(_contents, "SETTLING_SECONDS", -1)
    corpus, read, real_digest = Corpus(tmp_path), [], _contents.file_digest
    corpus.run()
    corpus.move_inputs(shutil.copytree)
    corpus.set_root(json.dumps(str(corpus.inputs)))
    monkeypatch.setattr(_contents, "file_digest", lambda path, check: read.append(path) or real_digest(path, check))
    assert corpus.redone() == corpus.redone() == []
    assert sorted(read) == sorted(corpus.files)


def read_scaled(path, gain=1):
    return 16000, gain * soundfile.read(path, dtype="float32", always_2d=True)[0].T


def test_an_input_that_changes_during_the_run_is_named(corpus):
    def reader(path):
        result = read_scaled(path)
        if path.name == "a.wav" and os.environ.get("QFT_TEST_CHANGES_INPUT"):
            rewrite_in_place(path)
        return result

    with pytest.MonkeyPatch.context() as patch, pytest.raises(RuntimeError, match=r"(?s)1 of 3.*a\.wav: it changed"):
        patch.setenv("QFT_TEST_CHANGES_INPUT", "1")
        corpus.run(reader=reader, reader_name="one")
    assert corpus.redone(reader=reader, reader_name="one") == NAMES[:1]
    corpus.assert_right()


class Scaler:
    def __init__(self, gain):
        self.options, self.lock = {"gain": gain}, threading.Lock()

    def __call__(self, path):
        return read_scaled(path, **self.options)


def defined_by(source):
    namespace = {"__name__": "script", "read_scaled": read_scaled}
    exec(source, namespace)
    return namespace["read"]


READERS = {
    "closure": lambda gain: lambda path: read_scaled(path, gain),
    "default": lambda gain: lambda path, gain=np.array([gain], "f"): read_scaled(path, gain),  # noqa: B008
    "partial": lambda gain: functools.partial(read_scaled, gain=gain),
    "object": Scaler,
    "method": lambda gain: Scaler(gain).__call__,
    "edited code": lambda gain: defined_by(f"def read(path): return read_scaled(path, {gain})"),
    "edited global": lambda gain: defined_by(f"GAIN = [{gain}]\ndef read(path): return read_scaled(path, *GAIN)"),
    "edited helper": lambda gain: defined_by(f"def gain(): return {gain}\nread = lambda p: read_scaled(p, gain())"),
}


@pytest.mark.parametrize("kind", READERS)
def test_another_reader_makes_other_outputs(kind, tmp_path):
    corpus = Corpus(tmp_path)
    corpus.run()
    assert corpus.redone(reader=READERS[kind](2)) == NAMES
    assert corpus.redone(reader=READERS[kind](2)) == []
    assert corpus.redone(reader=READERS[kind](4)) == NAMES
    corpus.assert_right(gain=4)
    assert corpus.redone() == NAMES


class Tensor:
    """Stands for a tensor of torch's, as torchaudio.load gives it."""

    def __init__(self, values):
        self.values, self.ndim = values, values.ndim
        self.__dlpack__, self.__dlpack_device__ = values.__dlpack__, values.__dlpack_device__

    def __iter__(self):
        return map(Tensor, self.values)


@pytest.mark.parametrize("form", [Tensor, da.from_array, lambda x: da.from_array(np.stack(np.split(x, 2, axis=1)))])
def test_a_reader_may_give_an_array_of_another_library(form, tmp_path):
    corpus = Corpus(tmp_path)
    corpus.run(reader=lambda path: (16000, form(read_scaled(path)[1])))
    corpus.assert_right()


class Template:
    def read(self, path):
        return self.load(path)


def through(path, load):
    return load(path)


def wrapping(load):
    return lambda path: load(path)


@pytest.mark.parametrize("script", [
    "def load(path): return {}\nread = functools.partial(through, load=load)",
    "def load(path): return {}\nread = wrapping(load)",
    "class Reader(Template):\n def load(self, path): return {}\nread = Reader().read",
    "X = re.compile('{}')\nread = lambda path: X",
    "X = types.MappingProxyType(dict(gain={}))\nread = lambda path: X",
    "X = dict(gain={}).values()\nread = lambda path: X",
    "X = {}\nread = lambda path: mix(X, 'add')",
    "X = {}\ndef read(path):\n class Options: gain = X"])
def test_an_edit_of_the_main_script_makes_another_reader(script):
    def identity(number):
        namespace = {"__name__": "__main__", "Template": Template, "through": through, "wrapping": wrapping}
        exec(f"import functools, re, types\n{script.format(number)}", namespace)
        return _reader_identity.identify(namespace["read"], None)

    assert identity(1) == identity(1) != identity(2)


def test_a_reader_that_counts_its_calls_or_has_a_name_stays_the_same(tmp_path):
    corpus, paths, calls = Corpus(tmp_path), [], 0

    def reader(path):
        nonlocal calls
        calls += 1
        paths.append(path)
        return read_scaled(path)

    assert (corpus.redone(reader=reader), corpus.redone(reader=reader), calls) == (NAMES, [], 3)
    assert corpus.redone(reader=reader, reader_name="first") == NAMES
    assert corpus.redone(reader=Scaler(1), reader_name="first") == []
    assert corpus.redone(reader=Scaler(1), reader_name="second") == NAMES


def test_a_reader_is_recognised_in_another_process(tmp_path):
    code = """
import logging, pathlib, sys, numpy, qft.dask
KINDS, LOG, HOME = {".wav", ".flac", ".ogg"}, logging.getLogger("reader"), pathlib.Path("/")
def read(path):
    print(path.suffix in KINDS and path.suffix in {".wav", ".mp3", ".au"}, LOG.name, HOME)
    return 16000, numpy.zeros(1000)
qft.dask.features_of_files(sys.argv[1:], "out", "kaldi", reader=read)
"""
    file = Corpus(tmp_path).files[0]
    outputs = [subprocess.run([sys.executable, "-c", "\n" * seed + code, file], cwd=tmp_path, text=True, check=True,
                              env=os.environ | {"PYTHONHASHSEED": str(seed)}, stdout=subprocess.PIPE).stdout
               for seed in (1, 2)]
    assert outputs == ["True reader /\n", ""]


def test_an_input_may_be_a_folder(corpus):
    def run():
        output, = qft.dask.features_of_files([corpus.files[1].parent], corpus.out, "kaldi",
                                             reader=lambda path: read_scaled(path / "b.wav"))
        return output.stat().st_ino

    first = run()
    assert run() == first
    rewrite_in_place(corpus.files[1])
    assert run() != first


def test_an_output_is_just_what_numpy_saves_and_its_record_lies_apart(tmp_path):
    def sha256(data):
        return subprocess.check_output(["sha256sum"], input=data)[:64].decode()

    corpus = Corpus(tmp_path)
    output = corpus.run()[0]
    np.save(tmp_path / "saved.npy", np.load(output))
    assert output.read_bytes() == (tmp_path / "saved.npy").read_bytes()
    settings, status = b'{"options":{"dtype":"float32"},"preset":"kaldi","sample_rate":null}', output.stat()
    assert json.loads(corpus.records[0].read_bytes()) == {
        "input_sha256": sha256(corpus.files[0].read_bytes()), "input_stamp": None, "settings": sha256(settings),
        "reader": "qft 1", "notes": [], "output_sha256": sha256(output.read_bytes()),
        "output_stamp": f"{status.st_size},{status.st_mtime_ns},{status.st_ino}"}


@pytest.mark.parametrize("damage", [b"", b"{", b"[]", b"{}", b"\xff", None])
def test_an_output_without_a_sound_record_is_done_again(damage, corpus):
    corpus.run()
    corpus.records[1].unlink()
    if damage is not None:
        corpus.records[1].write_bytes(damage)
    assert corpus.redone() == NAMES[1:2]
    assert corpus.redone() == []


def test_a_copy_of_the_folder_keeps_its_outputs(corpus):
    corpus.run()
    shutil.copytree(corpus.out.rename(corpus.top / "original"), corpus.out)
    assert corpus.redone() == []
    corpus.assert_right()


def as_format_1(corpus):
    """Writes the folder as version 1.1 did: plain arrays that are newer than their inputs, and one line of JSON."""
    for file, output in zip(corpus.files, corpus.outputs):
        output.parent.mkdir(parents=True, exist_ok=True)
        np.save(output, qft.features(read_scaled(file)[1], 16000, "kaldi"))
    (corpus.out / ".qft-drafts").mkdir()
    corpus.settings.write_text(f'{{"format": 1, "root": "{corpus.inputs}", "settings": {{"preset": "kaldi", '
                               '"sample_rate": null, "options": {"dtype": "float32"}}}')


def test_a_folder_of_format_1_is_migrated_and_its_right_outputs_are_left_alone(corpus):
    def files_of_outputs():
        return [(output.read_bytes(), output.stat().st_mtime_ns, output.stat().st_ino) for output in corpus.outputs]

    as_format_1(corpus)
    before, old_settings = files_of_outputs(), json.loads(corpus.settings.read_text())
    with pytest.raises(ValueError, match="other settings"):
        corpus.run("whisper")
    assert json.loads(corpus.settings.read_text()) == old_settings

    qft.dask.features_of_files(corpus.files[1:2], corpus.out, "kaldi")
    assert json.loads(corpus.settings.read_text()) == old_settings | {"format": 2}
    assert files_of_outputs() == before
    assert corpus.redone() == [NAMES[0], NAMES[2]]
    assert files_of_outputs() == before
    assert corpus.redone() == []


def test_an_output_of_format_1_neither_passes_for_new_nor_gets_lost(corpus):
    corpus.files[1].write_bytes(corpus.files[1].read_bytes()[:-999])
    as_format_1(corpus)
    np.save(corpus.outputs[0], np.load(corpus.outputs[0])[:, :3])  # as if the reader had dropped a part
    kept = corpus.outputs[1].read_bytes()
    for _ in range(2):
        with pytest.raises(RuntimeError, match=r"(?s)1 of 3.*b\.wav: it is cut short.*earlier output is kept"):
            corpus.run()
        assert corpus.outputs[1].read_bytes() == kept
    record_noise(corpus.files[1], seed=99)
    assert corpus.redone() == NAMES[1:2]
    corpus.assert_right()


@pytest.mark.parametrize("format_number", [1, 2])
@pytest.mark.parametrize("root, encoding, newline", [
    ("{}/", "utf-8", "\n"), ("{}//.", "utf-8", "\n"), ("../é moved", "utf-8", "\n"), ("~/é moved", "utf-8", "\n"),
    ("{}", "utf-8-sig", "\r\n"), ("{}", "utf-16", "\r\n"), ("{}", "utf-16-be", "\n"), ("{}", "utf-8", "\r")])
def test_an_edited_root_is_understood(root, encoding, newline, format_number, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    corpus = Corpus(tmp_path)
    if format_number == 2:
        corpus.run()
    else:
        as_format_1(corpus)
    corpus.move_inputs(shutil.move)
    corpus.set_root(f'"{root.format(corpus.inputs)}"', encoding, newline)
    assert corpus.redone() == ([] if format_number == 2 else NAMES)
    assert corpus.redone(root=corpus.inputs) == []


@pytest.mark.parametrize("root, encoding, fix", [
    ('"{}"', "cp1252", "save it as UTF-8"), (r'"D:\data\moved"', "utf-8", "backslash doubled"),
    (r'"C:\temp\new"', "utf-8", "backslash doubled"), (r'"D:\\data"', "utf-8", "path that this machine has"),
    ('"D:/data"', "utf-8", "path that this machine has"), ('"é moved"', "utf-8", "relative path, which counts from"),
    ("{}", "utf-8", "line 3.*mend it"), ("“{}”", "utf-8", "line 3.*mend it"), ("null", "utf-8", "in quotes"),
    ('"{} "', "utf-8", "It is '.* '"), ('"{}", "format": 3', "utf-8", "upgrade qft"),
    ('"{}", "format": "2"', "utf-8", "that is a number")])
def test_a_root_that_cannot_be_understood_is_named_with_its_fix(root, encoding, fix, tmp_path):
    corpus = Corpus(tmp_path)
    corpus.run()
    corpus.move_inputs(shutil.move)
    corpus.set_root(root.format(corpus.inputs), encoding)
    before = corpus.snapshot()
    with pytest.raises(ValueError, match=rf"qft-features\.json.*{fix}"):
        corpus.run()
    assert corpus.snapshot() == before


def test_the_root_and_the_inputs_may_name_their_folder_differently(tmp_path):
    corpus, alias = Corpus(tmp_path), tmp_path / "alias"
    alias.symlink_to("in")
    corpus.run(root=alias)
    corpus.set_root(json.dumps(str(alias)))
    assert corpus.redone() == corpus.redone(root=corpus.inputs) == []
    corpus.set_root(json.dumps(str(corpus.inputs)))
    corpus.inputs = alias
    assert corpus.redone() == []


def test_two_dots_after_a_link_lead_where_the_system_goes(tmp_path, monkeypatch):
    corpus = Corpus(tmp_path)
    record_noise(tmp_path / "a.wav", seed=99)
    (tmp_path / "link").symlink_to("in/deep")
    monkeypatch.chdir(tmp_path)
    output, = qft.dask.features_of_files(["link/../a.wav"], "link/./../out", "kaldi", root=tmp_path / "link/..")
    assert output == corpus.inputs / "out/a.wav.npy"
    assert np.array_equal(np.load(output), features_of(corpus.files[0]))


def test_two_files_never_share_an_output(tmp_path):
    corpus = Corpus(tmp_path)
    corpus.run()
    other = corpus.inputs / "other/b.wav"
    record_noise(other, seed=99)
    (corpus.out / "other").symlink_to("deep")
    with pytest.raises(RuntimeError, match=r"(?s)2 of 4.*deep/b\.wav: its output is the same file as that of .*other"):
        qft.dask.features_of_files([*corpus.files, other], corpus.out, "kaldi")
    corpus.assert_right()

    other.unlink()
    other.symlink_to(corpus.files[1])
    qft.dask.features_of_files([*corpus.files, other], corpus.out, "kaldi")
    corpus.assert_right()


def with_a_run_in_the_middle(corpus, inner_run):
    """Runs on the corpus, and calls inner_run() while the drafts of its first file are open."""
    pending = [inner_run]

    def reader(path):
        def blocks():
            first, second = np.split(read_scaled(path)[1], 2, axis=1)
            yield first
            while pending:
                pending.pop()()
            yield second
        return 16000, blocks()

    corpus.run(reader=reader, reader_name="paused")


@pytest.mark.parametrize("machine", ["this one", "another"])
def test_two_runs_share_a_folder(machine, corpus, monkeypatch):
    def inner_run():
        if machine == "another":
            monkeypatch.setattr(_drafts.socket, "gethostname", lambda: "another")
        corpus.run(reader=read_scaled, reader_name="paused")

    with_a_run_in_the_middle(corpus, inner_run)
    corpus.assert_right()
    assert corpus.redone(reader=read_scaled, reader_name="paused") == []
    assert not any((corpus.out / ".qft-drafts").iterdir())


def test_a_second_run_cannot_take_a_folder_that_has_no_outputs_yet(corpus):
    def inner_run():
        with pytest.raises(ValueError, match="other settings"):
            corpus.run("whisper")
        assert qft.dask.features_of_files(corpus.files[1:2], corpus.out, "kaldi") == corpus.outputs[1:2]

    with_a_run_in_the_middle(corpus, inner_run)
    corpus.assert_right()


def test_the_drafts_of_a_killed_run_are_removed(tmp_path):
    corpus = Corpus(tmp_path)
    code = ("import os, sys, qft.dask\n"
            "qft.dask.features_of_files(sys.argv[2:], sys.argv[1], 'whisper', reader=lambda path: os._exit(9))")
    assert subprocess.run([sys.executable, "-c", code, corpus.out, *corpus.files]).returncode == 9
    drafts = corpus.out / ".qft-drafts"
    assert len(list(drafts.iterdir())) == 1
    corpus.run()
    assert not any(drafts.iterdir())

    for name in "recent", "old":
        (drafts / f"{name}-run-of-another-machine").mkdir()
        (drafts / f"{name}-draft-of-format-1").touch()
    for path in drafts.glob("old-*"):
        os.utime(path, (0, 0))
    corpus.run()
    assert sorted(path.name[:6] for path in drafts.iterdir()) == ["recent", "recent"]


def test_workers_stop_once_their_run_has_ended(tmp_path):
    corpus, given = Corpus(tmp_path), []

    def reader(path):
        def blocks():
            for number in range(100):
                given.append(number)
                if number == 3:
                    shutil.rmtree(corpus.out / ".qft-drafts")  # as the caller does on Ctrl-C
                yield np.zeros(1000)
        return 16000, blocks()

    with pytest.raises(RuntimeError, match="3 of 3"):
        corpus.run(reader=reader)
    assert given == [0, 1, 2, 3]
