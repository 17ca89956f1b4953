"""What the tests of models' front ends share: speech, and the tool."""
import functools
import os
import subprocess

import numpy as np
import scipy.signal
import soundfile

SPEECH = "/usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav"


@functools.cache
def speech(rate=16000):
    """Seven seconds, rounded to 16 bits, so that no band holds only the errors of arithmetic."""
    x = scipy.signal.resample_poly(soundfile.read(SPEECH)[0], rate, 16000)
    return (np.round(x * 32768) / 32768).astype(np.float32)


def run_tool(folder, x, rate, *flags):
    """Runs `qft features` on [sample] or [channel][sample], and returns the process. The output is folder/out.npy."""
    soundfile.write(folder / "in.wav", x.T, rate, "FLOAT")
    return subprocess.run([os.environ["QFT_TOOL"], "features", "in.wav", *map(str, flags), "-o", "out.npy"], cwd=folder,
                          capture_output=True, text=True)


def by_tool(folder, x, rate, *flags):
    result = run_tool(folder, x, rate, *flags)
    assert result.returncode == 0, result.stderr
    return np.load(folder / "out.npy")
