"""A message comes before the memory is spent, is plain text, and never ends up in an output."""
import os
import signal
import subprocess

from tool import QFT, ToolTest, noise, wav


class BeforeMemory(ToolTest):
    def assert_cheap(self, status, says, command):
        """To act on any of these commands would take over 250 MiB."""
        result = subprocess.run(["/usr/bin/time", "-f", "%M", QFT, *command.split()], cwd=self.folder,
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, status, command)
        self.assertIn(says, result.stderr, command)
        self.assertLess(int(result.stderr.splitlines()[-1]), 150 * 1024, command)

    def test_spectrum(self):
        self.write("in.wav", wav(noise(4000, 2)))
        for says, flags in [("has 4000 samples, fewer than one frame", "-o out.npy"),
                            ("has 4000 samples, fewer than one frame", "--welch --iq --precision double -o out.png"),
                            ("has 4000 samples, fewer than one frame", "--fft-length 67108864 -o out.csv"),
                            ("must rise", "--pad zeros --low-hz 9000 -o out.png"),
                            ("pixels", "--pad zeros --width 16384 --height 16384 -o out.svg"),
                            ("has no length 67108859", "--pad zeros --algorithm am2 -o out.npy"),
                            ("No such file", "--pad zeros -o nowhere/out.npy")]:
            self.assert_cheap(1, says, f"spectrum in.wav -n 67108859 {flags}")
        absent = "sse4" if " neon" in self.succeed("info") else "neon"
        self.assert_cheap(1, "cannot run here", f"spectrum in.wav -n 67108859 --pad zeros --isa {absent} -o out.npy")

    def test_a_long_hop_costs_nothing_on_a_short_recording(self):
        self.write("wide.wav", wav(noise(10, 1024)))
        self.assert_cheap(0, "", "spectrum wide.wav -n 2 --hop 67108864 -o out.npy")

    def test_features(self):
        self.write("in.raw", bytes(8192))
        kaldi = "features in.raw --preset kaldi --raw s16"
        self.assert_cheap(1, "too few for one frame", f"{kaldi} --raw-rate 1e9 -o out.png")
        self.assert_cheap(1, "too few for one frame", f"{kaldi} --raw-rate 1e9 --framing kaldi -o out.png")
        self.assert_cheap(1, "lower --rate", f"{kaldi} --raw-rate 1e9 --raw-channels 16 --framing zeros -o out.npy")
        self.assert_cheap(0, "has no frames", f"{kaldi} --raw-rate 1e6 --raw-channels 1024 -o out.npy")

    def test_convolve(self):
        self.write("slow.wav", wav(noise(10000, 9), rate=4))  # at the recording's rate, 40 million taps
        self.write("stereo.wav", wav(noise(9, 2)))
        self.write("in.wav", wav(noise(9)))
        self.assert_cheap(1, "must have as many", "convolve stereo.wav slow.wav -o out.wav")
        self.assert_cheap(1, "up to 8 channels", "convolve in.wav slow.wav -o out.flac")
        with open(self.folder / "long.wav", "wb") as file:
            file.write(wav(noise(0, 2), size=0xFFFFFFFF))
            file.truncate(200 << 20)
        self.assert_cheap(1, "cannot tell the format", "convolve in.wav long.wav -o out.mp3")


class PlainText(ToolTest):
    def test_escape_codes_are_shown_wherever_they_come_from(self):
        self.write("in.wav", wav(noise(4000)))
        # A terminal's escapes in 7 bits, in UTF-8 and in 8 bits, a new line, and a change of direction.
        codes = os.fsdecode(b"\x1b[2J\x07\xc2\x9b\x9b\r\n\xe2\x80\xae") + "é речь"
        shown = r"\x1b[2J\x07\xc2\x9b\x9b\x0d\x0a\xe2\x80\xae" + "é речь"
        usual = ["spectrum", "in.wav", "-o", "out.npy"]
        flags = ["-n", "--window", "--kind", "--channels", "--start", "--rate", "--raw", "--format", "--low-hz"]
        for args in [[codes], ["spectrum", codes, "-o", "out.npy"], ["spectrum", "in.wav", "-o", codes],
                     ["spectrum", "in.wav", "-o", f"{codes}/out.npy"], ["convolve", "in.wav", codes, "-o", "out.wav"],
                     [*usual, f"--{codes}"], [*usual, f"--welch={codes}"], ["info", "4", codes],
                     *([*usual, flag, codes] for flag in flags)]:
            with self.subTest(args=args):
                result = self.run_tool(*args)
                said = result.stderr.decode()
                self.assertIn(result.returncode, (1, 2))
                self.assertTrue(said.replace("\n", "").isprintable(), said)
                if f"--welch={codes}" not in args:  # CLI11 does not always repeat that value
                    self.assertIn(shown.lower(), said.lower())


class StandardStreams(ToolTest):
    def test_a_note_for_a_closed_stream_does_not_land_in_the_output(self):
        self.write("in.wav", wav(noise(4000), rate=8000))
        command = f"'{QFT}' features in.wav --preset whisper"
        self.assertIn(b"is resampled", self.shell(f"{command} -o expected.npy 2>&1"))
        for closed in "2>&-", ">&- 2>&-", "<&- >&- 2>&-":
            self.shell(f"{command} -o out.npy {closed}")
            self.assertTrue((self.folder / "out.npy").read_bytes() == (self.folder / "expected.npy").read_bytes())

    def test_a_broken_pipe_leaves_no_draft(self):
        self.write("in.wav", wav(noise(4000), rate=8000))
        reader, writer = os.pipe()
        os.close(reader)
        result = subprocess.run([QFT, "features", "in.wav", "--preset", "whisper", "-o", "out.npy"], cwd=self.folder,
                                stderr=writer)
        os.close(writer)
        self.assertEqual((result.returncode, os.listdir(self.folder)), (-signal.SIGPIPE, ["in.wav"]))
