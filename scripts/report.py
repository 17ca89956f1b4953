"""Makes one page of the benchmark's results, with its pictures inside it, for a reader who has not seen the manual."""
import base64
import io
from html import escape

import plots
from results import Case, Suites
from tables import Table, suite_table, summary_table

# The suites that run by default, and what each of them times. Unless it says otherwise, that is a batch in float.
MAIN_SUITES = {
    "r2c": "Real to complex",
    "c2r": "Complex to real",
    "c2c": "Complex",
    "c2c_double": "Complex, in double",
    "audio": "Real to complex, at the lengths of audio",
    "channels_2": "Real to complex, on interleaved stereo",
    "every_r2c": "One short signal, real to complex",
    "every_c2c": "One short signal, complex",
    "long": "One long signal, real to complex",
    "long_c2c": "One long signal, complex",
    "spectrogram": "Power spectra",
    "job_spectrogram": "A spectrogram of a second of audio",
    "job_welch": "Welch's average",
    "log_mel": "Log-mel features",
    "scaling_large": "Two threads of qft against one",
}

EXPLANATION = ("Each ratio is a rival's time over qft's, so above 1 qft is faster. All sides ran in turn in one "
               "process, after their results had been checked. The summary has the geometric mean of a suite's ratios "
               "and the least of them, against the fastest rival at each length. An error is in units of roundoff.")

STYLE = """
body { font: 15px/1.4 sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid #ccc; padding: 0.2em 0.7em; text-align: left }
img { max-width: 100% }
"""


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def _table(table: Table) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(_element(tag, cell) for cell in cells) + "</tr>\n"

    return "<table>\n" + row("th", table.header) + "".join(row("td", cells) for cells in table.rows) + "</table>"


def _picture(suite: str, cases: dict[int, Case]) -> str:
    png = io.BytesIO()
    plots.draw({suite: cases}).savefig(png, format="png")
    data = base64.b64encode(png.getvalue()).decode()
    return f'<img alt="The ratios of {escape(suite)} by length" src="data:image/png;base64,{data}">'


def _section(suite: str, cases: dict[int, Case]) -> list[str]:
    heading = _element("h2", f"{suite}: {MAIN_SUITES[suite]}" if suite in MAIN_SUITES else suite)
    table = _table(suite_table(cases))
    if not any(case.ratios for case in cases.values()):
        return [heading, table]
    return [heading, _picture(suite, cases), f"<details><summary>The figures</summary>{table}</details>"]


def page(setting: list[str], results: Suites) -> str:
    """Returns the HTML. `setting` has a paragraph on the processor, and one on the versions in each run."""
    parts = ['<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
             _element("title", "qft's benchmark"),
             f"<style>{STYLE}</style>",
             _element("h1", "qft's benchmark"),
             *(_element("p", paragraph) for paragraph in [*setting, EXPLANATION]),
             _element("h2", "Summary"),
             _table(summary_table(results))]
    for suite, cases in results.items():
        parts += _section(suite, cases)
    return "\n".join(parts) + "\n</html>\n"
