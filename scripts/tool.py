"""Times the whole of `qft spectrum` in turn with sox, on four minutes of stereo music, and measures its memory."""
import argparse
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import tables

QUICK = "QFT_QUICK" in os.environ
ROUNDS = 1 if QUICK else 21
MINUTES = [6] if QUICK else [6, 60, 600]
MUSIC = [f"/usr/share/sonic-pi/samples/{name}.flac" for name in ("loop_amen_full", "guit_e_fifths", "loop_garzul")]


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True)
    return time.perf_counter() - start


def peak_mebibytes(qft: str, minutes: int) -> float:
    """The tool's peak memory on a WAV of that length: the music, and then silence that takes no room on the disk."""
    with open("long.wav", "wb") as file:
        music = Path("music.wav").read_bytes()
        unknown_size = b"\xff" * 4  # in place of the sizes of the file and of its data, in the header of 44 bytes
        file.write(music[:4] + unknown_size + music[8:40] + unknown_size + music[44:])
        file.truncate(44 + minutes * 60 * 44100 * 4)
    command = ["/usr/bin/time", "-f%M", qft, "spectrum", "long.wav", "-o", "long.png"]
    return int(subprocess.run(command, check=True, stderr=subprocess.PIPE).stderr) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", required=True)
    qft = parser.parse_args().binary
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        subprocess.run(["sox", *MUSIC, "-b", "16", "music.wav", "repeat", "12", "trim", "0", "240"], check=True)
        rounds = [(seconds([qft, "spectrum", "music.wav", "-o", "qft.png"]),
                   seconds(["sox", "music.wav", "-n", "spectrogram", "-o", "sox.png"])) for _ in range(ROUNDS)]
        ratio = statistics.median(theirs / ours for ours, theirs in rounds)
        tables.print_table(["qft, ms", "sox, ms", "Ratio"],
                           [[*(f"{1e3 * statistics.median(side):.0f}" for side in zip(*rounds)), f"{ratio:.2f}"]])
        tables.print_table(["Minutes", "Peak memory, MiB"],
                           [[str(n), f"{peak_mebibytes(qft, n):.1f}"] for n in MINUTES])


if __name__ == "__main__":
    main()
