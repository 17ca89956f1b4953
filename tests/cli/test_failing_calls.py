"""Every creation, write, sync, close and rename of every command and format fails in turn.

A clean run lists the calls that a case makes. Each call then meets each mishap that it can: in a run of
its own, and in one run that has a job for every mishap. After a failure the old output is unchanged,
nothing else is left, the status is 1 and the message names the cause. Every other job has its whole output.
"""
import re
import shutil
from dataclasses import dataclass, field

from failing_tool import needs_failing_tool, run_failing_tool
from tool import ToolTest, noise, wav

OLD = b"the old output"
STEREO, MONO, LONG_MONO = wav(noise(9000, 2)), wav(noise(9000)), wav(noise(40000))
RESPONSE = wav(noise(20, seed=2) // 100)

# What can happen to each call, as failing_calls.cc names it.
MISHAPS = {"create": ["fails"], "write": ["fails", "fills", "stalls", "short", "interrupted"],
           "sync": ["fails", "interrupted"], "close": ["fails", "interrupted"], "rename": ["fails"]}
# The reason that the message must give. The other mishaps are no failures, and must change nothing.
REASONS = {"fails": "Input/output error", "fills": "No space left on device", "stalls": "takes no more bytes"}


@dataclass
class Case:
    command: str  # with {} in the place of the recordings
    extension: str
    recording: bytes = STEREO
    environment: dict = field(default_factory=dict)
    starts_with: bytes = b""


SMALL = "--width 128 --height 32"
CONVOLVE = "convolve {} response.wav"
# The pictures of frames are large enough that their libraries' callbacks write, and not only the commit.
CASES = [
    *(Case("spectrum {} --hop 64 -n 256 --width 250 --height 128", kind) for kind in ("png", "svg", "pdf")),
    *(Case("spectrum {} --hop 512", kind) for kind in ("npy", "csv")),
    *(Case(f"spectrum {{}} --welch {SMALL}", kind, MONO) for kind in ("png", "svg", "pdf", "npy", "csv")),
    *(Case(f"features {{}} --preset whisper {SMALL}", kind, MONO) for kind in ("png", "svg", "pdf")),
    Case("features {} --preset whisper", "npy"),
    Case("features {} --preset kaldi", "csv"),
    Case(CONVOLVE, "wav", LONG_MONO, starts_with=b"RIFF"),
    Case(CONVOLVE, "wav", LONG_MONO, {"QFT_MOST_WAV_BYTES": "100000"}, starts_with=b"RF64"),
    Case(CONVOLVE, "aiff", LONG_MONO, starts_with=b"FORM"),
    Case(CONVOLVE, "flac", LONG_MONO, starts_with=b"fLaC"),
]


def contents(path):
    """Cairo numbers the parts of an SVG through the whole process, so those numbers are left out."""
    data = path.read_bytes()
    return re.sub(rb'((id="|#)[a-z-]+)\d+', rb"\1", data) if path.suffix == ".svg" else data


def every_mishap(calls):
    """The name of a folder for each, with its mishap."""
    return {f"call-{number}-{mishap}": mishap
            for number, call in enumerate(calls, 1) for mishap in MISHAPS[call.name]}


@needs_failing_tool
class FailingCalls(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("response.wav", RESPONSE)

    def prepare(self, case, places):
        """Each place gets a recording in in/, and an old output in out/."""
        for top, name, data in ("in", "a.wav", case.recording), ("out", f"a.{case.extension}", OLD):
            shutil.rmtree(self.folder / top, ignore_errors=True)
            for place in places:
                (self.folder / top / place).mkdir(parents=True)
                self.write(f"{top}/{place}/{name}", data)

    def run_case(self, case, recordings, *flags, stdin=b"", environment=None):
        run = run_failing_tool(self.folder, *case.command.format(recordings).split(), *flags, stdin=stdin,
                               environment={**case.environment, **(environment or {})})
        self.assertEqual(run.totals["closes-of-nothing"], 0, "a descriptor was closed twice")
        return run

    def run_alone(self, case, place, stdin=b""):
        self.prepare(case, [place])
        return self.run_case(case, f"in/{place}/a.wav", "-o", f"out/{place}/a.{case.extension}", stdin=stdin,
                             environment={"TMPDIR": str(self.folder / "out" / place)})

    def output(self, place):
        """The one file there: no draft may be left."""
        (path,) = (self.folder / "out" / place).iterdir()
        return contents(path)

    def clean_run(self, case, stdin=b""):
        """The calls and the output of a run in which nothing goes wrong."""
        run = self.run_alone(case, "call-0-none", stdin)
        self.assertEqual((run.status, run.said), (0, ""))
        calls, whole = run.calls["call-0-none"], self.output("call-0-none")
        self.assertTrue(whole != OLD and whole.startswith(case.starts_with))
        # No byte has got past the log, and the file is on the disk before it has its name.
        self.assertGreaterEqual(sum(call.bytes for call in calls), len(whole))
        names = [call.name for call in calls]
        self.assertEqual(names[:names.index("rename")][-2:], ["sync", "close"])
        return calls, whole

    def assert_reported(self, said, place, mishap):
        self.assertRegex(said, f"cannot (write|create) .*out/{place}[/'].*: .*{REASONS[mishap]}")

    def assert_run_failed(self, run, place):
        self.assertEqual((run.status, self.output(place)), (1, OLD), place)
        self.assert_reported(run.said, place, "fails")

    def test_each_call_of_a_lone_job(self):
        for case in CASES:
            with self.subTest(command=case.command, extension=case.extension, **case.environment):
                calls, _ = self.clean_run(case)
                for number in range(1, len(calls) + 1):
                    self.assert_run_failed(self.run_alone(case, f"call-{number}-fails"), f"call-{number}-fails")

    def test_each_mishap_among_other_jobs(self):
        for case in CASES:
            with self.subTest(command=case.command, extension=case.extension, **case.environment):
                calls, whole = self.clean_run(case)
                places = {"call-0-none": "none", **every_mishap(calls)}
                self.prepare(case, places)
                run = self.run_case(case, "in", "--jobs", 4, "--format", case.extension, "-o", "out")
                for place, mishap in places.items():
                    if mishap in REASONS:
                        self.assertEqual(self.output(place), OLD, place)
                        self.assert_reported(run.said, place, mishap)
                    else:
                        self.assertTrue(self.output(place) == whole, place)
                        self.assertNotIn(place, run.said)
                failures = sum(mishap in REASONS for mishap in places.values())
                self.assertEqual(run.status, 1)
                self.assertIn(f"{failures} of {len(places)} recordings failed", run.said)

    def test_each_call_for_the_copy_of_a_pipe(self):
        """The copy is an input. Once it has been read whole, a failure to close it does not matter."""
        for case, piped in (Case("spectrum -", "npy"), MONO), (Case("convolve {} -", "wav", MONO), RESPONSE):
            calls, whole = self.clean_run(case, piped)
            names = [call.name for call in calls]
            self.assertEqual(names.count("create"), 2)
            for number, name in enumerate(names, 1):
                place = f"call-{number}-fails"
                run = self.run_alone(case, place, piped)
                if name == "close" and names[number:number + 1] != ["rename"]:
                    self.assertEqual((run.status, self.output(place)), (0, whole))
                else:
                    self.assert_run_failed(run, place)

    def test_each_call_for_standard_output(self):
        def answer(args, place):
            path = self.folder / "out" / place / "answer"
            path.parent.mkdir(parents=True, exist_ok=True)
            with open(path, "wb") as file:
                return run_failing_tool(self.folder, *args, stdout=file), path.read_bytes()

        for args in ["info"], ["--version"], ["spectrum", "--help"]:
            run, whole = answer(args, "call-0-none")
            calls = run.calls["call-0-none"]
            self.assertEqual(calls, [("write", len(whole)), ("close", 0)])
            for place, mishap in every_mishap(calls).items():
                run, text = answer(args, place)
                if mishap in REASONS:
                    self.assertEqual(run.status, 1)
                    self.assertRegex(run.said, f"cannot write standard output: .*{REASONS[mishap]}")
                else:
                    self.assertEqual((run.status, run.said, text), (0, "", whole))

    def test_jobs_whose_format_cannot_hold_them_touch_no_other(self):
        case = Case(CONVOLVE, "flac", MONO)
        _, whole = self.clean_run(case)
        # A FLAC has up to 8 channels, and libsndfile refuses a rate as high as this one.
        unfit = [wav(noise(50, 9)), wav(noise(50), rate=2_000_000)]
        places = [f"job-{number}" for number in range(12)]
        self.prepare(case, places)
        for number in range(0, 12, 2):
            self.write(f"in/job-{number}/a.wav", unfit[number // 2 % 2])
        run = self.run_case(case, "in", "--jobs", 4, "--format", "flac", "-o", "out")
        self.assertEqual(run.status, 1)
        for text in "up to 8 channels", "sample rate", "6 of 12 recordings failed":
            self.assertIn(text, run.said)
        self.assertTrue([self.output(place) for place in places] == [OLD, whole] * 6)
