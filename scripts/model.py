"""Ranks qft and its rivals on a processor that is not at hand, and prints the modelled ratios as Markdown.

An emulator lists the instructions of one warm call, and llvm-mca schedules them as a straight line. The model
knows no caches, no branch misses and no waiting on stores, so it suits lengths that fit the first-level cache.
"""
import argparse
import functools
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import results
import tables


@dataclass(frozen=True)
class Machine:
    emulator: list[str]
    triple: str
    cpus: list[str]
    left_out: str  # matches padding, and what llvm-mca overprices by far: calls, returns, and on x86 divisions
    jump: str  # matches an instruction whose address must become a label for llvm-mca


NEON = Machine(
    emulator=["qemu-aarch64", "-cpu", "cortex-a72", "-L", "/usr/aarch64-linux-gnu"],
    triple="aarch64",
    cpus=["neoverse-v2", "cortex-a72"],
    left_out=r"(bl|blr|br|ret|nop|hint|\.byte)\b",
    jump=r"(b|b\.\w+|[ct]bn?z|adrp?)\s")
SSE4 = Machine(
    emulator=["qemu-x86_64", "-cpu", "Westmere"],
    triple="x86_64",
    cpus=["native"],
    left_out=r"(call|ret|nop|endbr|bnd|notrack|i?div)",
    jump=r"j\w+\s+0x")
SUITES = {"r2c": [256, 512, 1024, 2048, 4096], "audio": [120, 240, 400, 480, 960, 1000, 1920, 4800]}
JOBS = {suite: [256, 400, 1024] for suite in ("log_mel", "job_spectrogram", "job_welch")}
if "QFT_QUICK" in os.environ:
    SUITES, JOBS = {"r2c": [64]}, {"job_spectrogram": [16]}


def instructions_of(listing: list[str]) -> list[str]:
    """The instructions in the emulator's listing of one block.

    On x86 the emulator's disassembler loses its place in a long block. The bytes of such a block are read again here.
    """
    # Each row has the instruction's code, as one word on Arm or as bytes on x86, and then its text.
    rows = [row for line in listing if (row := re.match(r"0x\w+:  (\w{8}|(?:\w\w[ \n])+) *(.*)", line))]
    is_arm = len(rows[0][1].split()[0]) == 8
    if is_arm or not any(row[2].startswith(".byte") for row in rows):
        return [row[2] for row in rows if row[2]]
    code = " ".join(f"0x{byte}" for row in rows for byte in row[1].split())
    text = subprocess.check_output(["llvm-mc-19", "--disassemble", "-triple=x86_64"], input=code, text=True)
    return [line.strip() for line in text.splitlines() if ".text" not in line]


def calls(log: Path) -> Iterator[list[str]]:
    """The instructions between each pair of markers, from the emulator's blocks and the order in which they ran."""
    listings: dict[int, list[str]] = {}
    listing: list[str] = []
    block = functools.cache(lambda address: instructions_of(listings[address]))
    call: list[str] | None = None
    with log.open() as lines:
        for line in lines:
            if line.endswith(" TraceMarker\n") and line.startswith("Trace"):
                if call is not None:
                    yield call
                call = [] if call is None else None
            elif line.startswith("Trace") and call is not None:
                call += block(int(line.split("/")[1], 16))
            elif line.startswith("IN:"):
                listing = []
            elif line.startswith("0x"):
                if not listing:
                    listings[int(line.partition(":")[0], 16)] = listing
                listing.append(line)


def cycles(machine: Machine, cpu: str, instructions: list[str]) -> int:
    text = "\n".join(re.sub(r"#?0x[0-9a-f]+$", "start", line) if re.match(machine.jump, line) else line
                     for line in instructions if not re.match(machine.left_out, line))
    report = subprocess.run(["llvm-mca-19", f"-mtriple={machine.triple}", f"-mcpu={cpu}", "-iterations=1",
                             "-all-views=false", "-summary-view"],
                            input="start:\n" + text, capture_output=True, text=True)
    total = re.search(r"Total Cycles: +(\d+)", report.stdout)
    if report.returncode != 0 or total is None:
        sys.exit(f"llvm-mca refused the trace: {report.stderr[:500]}")
    return int(total[1])


def trace(machine: Machine, binary: Path, suite: str, n: int) -> tuple[dict[str, list[str]], int]:
    """Each contender's call, and the rows in it. A first run, which is not traced, checks their results."""
    command = [str(binary), suite, str(n)]
    if subprocess.run([*machine.emulator, *command], env={**os.environ, "QFT_TRACE_CHECK": "1"},
                      stdout=subprocess.DEVNULL).returncode != 0:
        sys.exit(f"{binary.name} failed at {n}")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log"
        tracing = ["-d", "in_asm,exec,nochain", "-D", str(log)]
        output = subprocess.check_output([*machine.emulator, *tracing, *command], text=True)
        names = [line.split() for line in output.splitlines()]
        return {name: call for (name, _), call in zip(names, calls(log), strict=True)}, int(names[0][1])


def print_suite(machine: Machine, binary: Path, suite: str, timed: dict[int, results.Case]) -> None:
    rows = []
    ratios: dict[str, list[float]] = defaultdict(list)
    for n in (SUITES | JOBS)[suite]:
        traces, count = trace(machine, binary, suite, n)
        row = [str(n), str(len(traces["qft"]) // count)]
        for cpu in machine.cpus:
            counts = {name: cycles(machine, cpu, call) for name, call in traces.items()}
            ours = counts.pop("qft")
            row += [str(ours // count), ""]
            if counts:
                fastest = min(counts, key=lambda name: counts[name])
                ratios[cpu].append(counts[fastest] / ours)
                row[-1] = f"{ratios[cpu][-1]:.2f} {fastest}"
        if timed:
            name = row[-1].partition(" ")[2].removesuffix("_aligned")
            row.append(f"{timed[n].ratios[name]:.2f}" if name else "")
        rows.append(row)
    header = ["N", "qft, instructions",
              *(f"{cpu}, {what}" for cpu in machine.cpus for what in ("cycles", "modelled ratio"))]
    print(f"### {suite}, modelled\n")
    tables.print_table(header + (["timed here"] if timed else []), rows)
    for cpu, values in ratios.items():
        print(f"{cpu}: mean {statistics.geometric_mean(values):.2f}, least {min(values):.2f}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--check", action="store_true", help="model SSE4 in place of NEON, and time it too")
    arguments = parser.parse_args()
    timed: results.Suites = defaultdict(dict)
    suites = JOBS if "QFT_BENCH_RELEASE" in os.environ else SUITES
    if arguments.check:
        versions = results.run(arguments.binary.with_name("qft_bench_sse4"), "|".join(suites), "system", "", 1, timed)
        print("; ".join(versions) + "\n")
    for suite in suites:
        print_suite(SSE4 if arguments.check else NEON, arguments.binary, suite, timed[suite])


if __name__ == "__main__":
    main()
