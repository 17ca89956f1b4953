"""Which recordings a command takes, where their outputs go, and that no output replaces an input."""
import itertools
import os
import shutil
import subprocess

from failing_tool import needs_failing_tool, run_failing_tool
from tool import QFT, ToolTest, noise, wav


def recording(seed):
    return wav(noise(2000, seed=seed))


class JobTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("response.wav", wav(noise(20) // 100))

    def place(self, name, data):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        self.write(name, data)

    def link(self, name, target, hard=False):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        make = os.link if hard else os.symlink
        make(self.folder / target, self.folder / name)

    def files(self, top="."):
        """Every file's bytes, by its name below `top`."""
        paths = (self.folder / top).rglob("*")
        return {str(path.relative_to(self.folder / top)): path.read_bytes() for path in paths if path.is_file()}

    def assert_refused(self, cause, *args):
        """The whole run is refused, and has written nothing."""
        before = self.files()
        result = self.run_tool(*args)
        self.assertEqual(result.returncode, 1, args)
        self.assertIn(cause, result.stderr.decode())
        self.assertTrue(self.files() == before, args)


class InputsAreSpared(JobTest):
    def test_by_whatever_way_an_output_leads_to_one(self):
        for name in "in/a.wav", "in/b.wav":
            self.place(name, recording(1))
        for victim, hard in itertools.product(["in/a.wav", "in/b.wav", "response.wav"], [False, True]):
            with self.subTest(victim=victim, hard=hard):
                self.link("out/a.wav", victim, hard)
                self.link("out/a.npy", victim, hard)
                cause = f"would replace the input '{victim}'"
                self.assert_refused(cause, "convolve", "in", "response.wav", "-o", "out")
                self.assert_refused(cause, "convolve", "in/a.wav", "in/b.wav", "response.wav", "-o", "out")
                if victim != "response.wav":
                    self.assert_refused(cause, "features", "in", "--preset", "kaldi", "-o", "out")
                    self.assert_refused(cause, "spectrum", victim, "-o", "out/a.npy")
                shutil.rmtree(self.folder / "out")

    def test_however_the_output_is_spelled(self):
        self.place("in/a.wav", recording(1))
        self.link("alias", "in")
        self.link("link.wav", "in/a.wav")
        for source, output in itertools.product(["in/a.wav", "link.wav", "alias/a.wav"],
                                                ["in/", "alias", "in/./a.wav", "new/../in/", self.folder / "in/a.wav"]):
            if source != "link.wav" or str(output).endswith(".wav"):
                self.assert_refused("would replace the input", "convolve", source, "response.wav", "-o", output)

    def test_the_file_behind_standard_input(self):
        self.write("a.wav", recording(1))
        self.write("b.wav", recording(2))
        for inputs in ["-", "response.wav"], ["b.wav", "-"], ["/dev/stdin", "response.wav"]:
            with open(self.folder / "a.wav", "rb") as file:
                result = subprocess.run([QFT, "convolve", *inputs, "-o", "a.wav"], cwd=self.folder, stdin=file,
                                        capture_output=True)
            self.assertIn(b"would replace the input", result.stderr)
            self.assertEqual((result.returncode, (self.folder / "a.wav").read_bytes()), (1, recording(1)))


class OutputFolderWithinInputFolder(JobTest):
    CAUSE = "may be a recording; move or delete that file, or give -o a folder outside"

    def setUp(self):
        super().setUp()
        self.place("in/a.wav", recording(1))
        self.place("in/deep/b.wav", recording(2))

    def convolve(self, output, *flags):
        return "convolve", "in", "response.wav", *flags, "-o", output

    def need_marks(self):
        try:
            os.setxattr(self.folder / "response.wav", "user.test", b"")
        except (AttributeError, OSError):
            self.skipTest("the temporary folder has no extended attributes")

    def test_a_recording_there_is_kept(self):
        self.link("alias", "in")
        for output, victim in [("in/more", "in/more/a.wav"), ("in/x/y/", "in/x/y/deep/b.wav"),
                               ("in/.hidden", "in/.hidden/a.wav"), ("alias/more", "in/more/deep/b.wav")]:
            self.place(victim, recording(3))
            self.assert_refused(self.CAUSE, *self.convolve(output))
            (self.folder / victim).unlink()

    def test_also_where_a_link_leads_in_or_out(self):
        self.place("in/more/kept.wav", recording(3))
        self.place("elsewhere/a.wav", recording(4))
        self.link("in/more/a.wav", "elsewhere/a.wav")
        self.assert_refused(self.CAUSE, *self.convolve("in/more"))
        (self.folder / "in/more/a.wav").unlink()
        self.link("in/linked", "elsewhere")
        self.assert_refused(self.CAUSE, *self.convolve("in/linked"))
        self.link("in/more/a.png", "in/more/kept.wav")
        self.assert_refused(self.CAUSE, "spectrum", "in", "-o", "in/more")
        self.place("in/.hidden/kept.wav", recording(5))
        self.link("outside/a.wav", "in/.hidden/kept.wav")
        self.assert_refused(self.CAUSE, *self.convolve("outside"))

    def test_a_second_run_refreshes_its_own_outputs(self):
        self.need_marks()
        self.succeed(*self.convolve("in/wet"))
        self.succeed(*self.convolve("in/wet", "--gain-db", -6))
        (self.folder / "in").rename(self.folder / "moved")
        self.succeed("convolve", "moved", "response.wav", "--gain-db", -12, "-o", "moved/wet")
        refreshed = self.files("moved/wet")
        shutil.rmtree(self.folder / "moved/wet")
        self.succeed("convolve", "moved", "response.wav", "--gain-db", -12, "-o", "fresh")
        self.assertEqual(sorted(refreshed), ["a.wav", "deep/b.wav"])
        self.assertTrue(refreshed == self.files("fresh"))

    def test_but_not_one_that_has_changed_or_came_from_another_recording(self):
        self.need_marks()
        self.succeed(*self.convolve("in/wet"))
        with open(self.folder / "in/wet/a.wav", "r+b") as file:
            file.seek(1000)
            file.write(b"edit")
        os.utime(self.folder / "in/wet/a.wav", (1e9, 1e9))  # in case the clock has not moved on
        self.assert_refused(self.CAUSE, *self.convolve("in/wet"))
        (self.folder / "in/wet/deep/b.wav").replace(self.folder / "in/wet/a.wav")
        self.assert_refused(self.CAUSE, *self.convolve("in/wet"))

    def test_a_table_is_no_recording_unless_any_file_is(self):
        self.place("in/tables/a.npy", b"old")
        flags = "spectrum", "in", "--format", "npy", "-o", "in/tables"
        self.assert_refused(self.CAUSE, *flags, "--raw", "s16", "--raw-rate", 8000)
        self.succeed(*flags)
        self.assertEqual(self.files("in/tables")["a.npy"][:6], b"\x93NUMPY")


class Names(JobTest):
    def outputs_of(self, *inputs):
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        result = self.run_tool("spectrum", *inputs, "--format", "npy", "-o", "out/")
        self.assertEqual(result.returncode, 0, result.stderr)
        return sorted(self.files("out"))

    def test_each_link_to_a_recording_has_an_output(self):
        self.place("store/a.wav", recording(1))
        self.link("set/cat/1.wav", "store/a.wav")
        self.link("set/dog/7.wav", "store/a.wav")
        self.link("set/dog/8.wav", "store/a.wav", hard=True)
        self.assertEqual(self.outputs_of("set"), ["cat/1.npy", "dog/7.npy", "dog/8.npy"])
        self.assertEqual(self.outputs_of("set/cat/1.wav", "set/dog/7.wav", "store/a.wav"), ["1.npy", "7.npy", "a.npy"])
        self.link("cat", "store")
        self.link("dog", "store")
        self.assertEqual(self.outputs_of("cat", "dog"), ["cat/a.npy", "dog/a.npy"])
        self.assertEqual(self.outputs_of("cat/a.wav", "dog/a.wav"), ["a.wav-2.npy", "a.wav.npy"])

    def test_an_output_is_written_through_a_link_whose_target_is_missing(self):
        for seed, name in enumerate(["a.wav", "b.wav"]):
            self.place(name, recording(seed))
        self.link("first.npy", "store/second.npy")
        (self.folder / "store").mkdir()
        os.symlink("made.npy", self.folder / "store/second.npy")
        self.succeed("spectrum", "a.wav", "-o", "first.npy")
        self.assertTrue((self.folder / "first.npy").is_symlink())
        self.assertEqual(sorted(self.files("store")), ["made.npy", "second.npy"])

        self.link("astray.npy", "unmounted/made.npy")
        self.assert_refused("cannot write 'astray.npy'", "spectrum", "a.wav", "-o", "astray.npy")

        self.link("out/a.npy", "out/b.npy")
        self.run_tool("spectrum", "a.wav", "b.wav", "--format", "npy", "-o", "out")
        self.assertEqual(sorted(self.files("out")), ["a.wav.npy", "b.wav.npy"])

    def test_a_path_that_comes_twice_has_one(self):
        self.place("in/deep/a.wav", recording(1))
        self.assertEqual(self.outputs_of("in", "./in/", "in/deep", "in/deep/../deep/a.wav"), ["in/deep/a.npy"])

    def test_paths_that_only_look_alike_have_two(self):
        self.place("far/near/b.wav", recording(1))
        self.place("far/a.wav", recording(2))
        self.place("a.wav", recording(3))
        self.link("near", "far/near")
        self.assertEqual(self.outputs_of("a.wav", "near/../a.wav"), ["a.wav-2.npy", "a.wav.npy"])

    def test_a_number_that_another_recording_has_is_passed_over(self):
        names = ["1/a.wav", "2/a.wav", "3/A.wav", "a.wav-2.wav"]
        for name in names:
            self.place(name, recording(1))
        self.assertEqual(self.outputs_of(*names), ["A.wav-4.npy", "a.wav-2.npy", "a.wav-3.npy", "a.wav.npy"])

    @needs_failing_tool
    def test_naming_looks_up_each_file_a_fixed_number_of_times(self):
        def lookups(count):
            # The recordings are missing, so that the jobs themselves cost next to nothing.
            names = [f"{number}/audio.wav" for number in range(count)]
            run = run_failing_tool(self.folder, "spectrum", *names, "-o", f"out-{count}")
            self.assertIn(f"goes to 'out-{count}/audio.wav-{count}.png'", run.said)
            return run.totals["lookups"]

        few, many = lookups(250), lookups(1000)
        self.assertGreater(few, 250)
        self.assertLess(many, 4.1 * few)
