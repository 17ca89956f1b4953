"""features_of_files on the generated recordings that have met with mishaps, beside ffmpeg's decoding and the tool.

QFT_TOOL names the tool. Without it, the comparison with the tool is skipped, or where CI is set, it fails.
"""
import os
import re
import subprocess
import sys
from pathlib import Path

import dask
import numpy as np
import pytest
from sounds import read_whole

import qft.dask

sys.path.append(str(Path(__file__).parents[1] / "cli"))
import mishaps  # noqa: E402

CASES = mishaps.cases()
for_each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def has_disputed_delay(case):
    """ffmpeg 5.1 writes two different delays into a WebM with Opus at 24 kHz, and later versions believe the other."""
    return (case.format.muxer, case.mishap) == ("webm", "rate")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mishaps")
    for case in CASES:
        mishaps.make(case, folder)
    return folder


def messages_by_name(text):
    """Returns what follows each file's name, in the first line that has it."""
    return {case.name: found[1] for case in CASES if (found := re.search(rf"{re.escape(case.name)}(.*)", text))}


@pytest.fixture(scope="module")
def ours(folder):
    """The failures and the notes of one run on all the cases, by the file's name."""
    with dask.config.set(scheduler="sync"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(qft.dask._files, "MOST_NOTES", len(CASES))
        with pytest.warns(UserWarning) as notes, pytest.raises(RuntimeError) as failures:
            qft.dask.features_of_files([folder / case.name for case in CASES], folder / "ours", "kaldi")
    return messages_by_name(str(failures.value)), messages_by_name(str(notes.pop(UserWarning).message))


@pytest.fixture(scope="module")
def tools(folder):
    """The tool's messages in one run on all the cases, by the file's name."""
    if "QFT_TOOL" not in os.environ:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("QFT_TOOL does not name the tool")
    run = subprocess.run([os.environ["QFT_TOOL"], "features", *(case.name for case in CASES), "--preset", "kaldi",
                          "-o", "tools"], cwd=folder, capture_output=True, text=True)
    assert run.returncode in (0, 1), run.stderr
    return messages_by_name(run.stderr)


@for_each_case
def test_a_recording_is_whole_or_named(case, folder, ours):
    failures, notes = ours
    output = folder / "ours" / f"{case.name}.npy"
    if case.name in failures:
        changes = case.mishap in ("rate", "channels") and "it changes from" in failures[case.name]
        assert case.damaged or changes, failures[case.name]
        assert not output.exists()
        return
    rate, samples = read_whole(folder / case.name)
    assert np.array_equal(np.load(output), qft.features(samples.T, rate, "kaldi"))
    if case.damaged and case.name in notes:  # whole packets are missing, and their time is kept
        assert "gap" in notes[case.name]
        assert abs(len(samples) - len(mishaps.reference(case, folder))) < 0.005 * rate
        return
    assert (case.name in notes) == (case.mishap == "gap")
    if has_disputed_delay(case):
        assert abs(len(samples) - len(mishaps.reference(case, folder))) < 0.005 * rate
    else:
        assert mishaps.shortfall(case, folder, samples) is None


@for_each_case
def test_the_tool_agrees_or_one_of_the_two_refuses(case, folder, ours, tools):
    failures, _ = ours
    output = folder / "tools" / Path(case.name).with_suffix(".npy")
    if case.name in failures:
        assert case.name in tools, "the tool has no word for a file that Python refuses"
        return
    if not output.exists():
        assert case.damaged and case.name in tools, "the tool refuses a file that Python reads"
        return
    our_levels, its_levels = np.load(folder / "ours" / f"{case.name}.npy"), np.load(output)
    if has_disputed_delay(case):
        assert np.allclose(our_levels.shape, its_levels.shape, atol=1)
        return
    assert our_levels.shape == its_levels.shape
    if case.format.lossless and case.mishap not in ("gap", "late"):
        assert np.array_equal(our_levels, its_levels)
    else:
        # Two versions of a lossy decoder round differently, which shows in the bands that hold almost nothing.
        our_powers, its_powers = np.exp(our_levels), np.exp(its_levels)
        assert np.linalg.norm(our_powers - its_powers) < 0.01 * np.linalg.norm(its_powers)
