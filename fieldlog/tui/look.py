"""Themes, and verdicts as text. Screens build `Text`, never markup, so that users' text stays text."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import product

from rich.segment import Segment
from rich.table import Table
from rich.text import Text
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import Theme

from fieldlog.logbook.views import SEVERITY, Finding, State, Verdict, histogram
from fieldlog.records.numbers import figure
from fieldlog.terminal import without_controls

DARK = Theme(
    "dark",
    primary="#2f6ea5",
    accent="#ffd166",
    error="#ff8a80",
    foreground="#e9edf1",
    background="#11161c",
    surface="#222b35",
    panel="#33414f",
    variables={"block-cursor-background": "#2f6ea5", "block-cursor-foreground": "#ffffff"},
)
SUNLIGHT = Theme(
    "sunlight",
    primary="#000000",
    accent="#002f9e",
    error="#a50000",
    foreground="#000000",
    background="#ffffff",
    surface="#e6e6e6",
    panel="#cfcfcf",
    dark=False,
    variables={
        "block-cursor-background": "#ffe600",
        "block-cursor-foreground": "#000000",
        "input-selection-background": "#ffe600",
    },
)

# Each brings its own ground, so that it reads alike in both themes.
STYLES = {
    Verdict.PASS: "bold #ffffff on #14702f",
    Verdict.WARN: "bold #000000 on #ffc933",
    Verdict.OPEN: "bold #ffffff on #4a4fb5",
    Verdict.FAIL: "bold #ffffff on #c01818",
}
BLOCKS = " ▁▂▃▄▅▆▇█"


class _NoControls(LineFilter):
    """Whatever is drawn passes this, so a file's escape codes never reach the terminal."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            each if each.text.isprintable() else each._replace(text=without_controls(each.text)) for each in segments
        ]


NO_CONTROLS = _NoControls()


def badge(verdict: Verdict | State | None) -> Text:
    """As wide for every verdict, or every state, so that what follows lines up."""
    text = Text(f" {verdict.label}" if verdict else "")
    text.align(
        "left", max(Text(each.label).cell_len for each in (State if isinstance(verdict, State) else Verdict)) + 2
    )
    if verdict:
        text.stylize(STYLES[verdict.verdict if isinstance(verdict, State) else verdict])
    return text


def cited(text: str, clause: str) -> Text:
    return Text.assemble(text, (f" [{clause}]", "italic"))


def columns(rows: Iterable[Sequence[str | Text]]) -> Table:
    """Rows of cells; the last column wraps."""
    grid = Table.grid(padding=(0, 1))
    for row in rows:
        grid.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    for column in grid.columns:
        column.overflow, column.no_wrap = "fold", column is not grid.columns[-1]
    return grid


def title_bar(title: str, who: str) -> Table:
    """One widget draws both: the edge of a second would cut a wide character out of any toast that lay over it."""
    grid = Table.grid(expand=True)
    grid.add_column(ratio=1, no_wrap=True, overflow="ellipsis")
    grid.add_column(max_width=30, no_wrap=True, overflow="ellipsis")
    grid.add_row(Text(title, "bold"), Text(who))
    return grid


def finding_rows(findings: Iterable[Finding]) -> list[tuple[Text, Text]]:
    """The worst first, as a small screen shows only the top."""
    ordered = sorted(findings, key=lambda each: -SEVERITY[each.verdict])
    return [(badge(each.verdict), cited(each.message, each.clause)) for each in ordered]


def sparkline(values: Sequence[Decimal], width: int = 12) -> str:
    if len(values) < 2:
        return ""
    count = min(width, len(values))
    picked = [values[round(n * (len(values) - 1) / (count - 1))] for n in range(count)]
    low, span = min(picked), max(max(picked) - min(picked), Decimal(2))  # under 2 °C is flat
    arrow = "↗" if picked[-1] > picked[-2] else "↘" if picked[-1] < picked[-2] else "→"
    return "".join(BLOCKS[1 + int((each - low) / span * 6)] for each in picked) + arrow


def histogram_lines(microns: list[Decimal], ndft: Decimal) -> Iterable[Text]:
    bars = histogram(microns, ndft)
    tallest = max(bar.readings for bar in bars) or 1
    for floor in (8, 0):
        line = Text(no_wrap=True, overflow="crop")
        for bar in bars:
            height = -(-bar.readings * 16 // tallest) - floor
            line.append(BLOCKS[min(8, max(0, height))] * 3 + " ", "#e03030" if bar.thin else "#2f9e55")
        yield line
    marks = (f"{'|' + figure(bar.start, places=0):<8}" for bar in bars[2::2] if bar.start)
    yield Text(" " * 7 + "".join(marks), no_wrap=True, overflow="crop")


def thumbnail(content: bytes, lines: int = 8) -> Text | None:
    """A picture in half blocks, which any terminal can draw. None if it is no picture."""
    from fieldlog import pictures

    try:
        picture = next(pictures.pages(content, 200)).convert("RGB")
    except Exception:  # the decoders raise all sorts
        return None
    width = max(1, min(48, round(2.2 * lines * picture.width / picture.height)))
    data, text = picture.resize((width, 2 * lines)).tobytes(), Text(no_wrap=True)
    for line, x in product(range(lines), range(width)):
        top, bottom = (data[(at := 3 * (y * width + x)) : at + 3].hex() for y in (2 * line, 2 * line + 1))
        text.append("\n" * (line > 0 and not x)).append("▀", f"#{top} on #{bottom}")
    return text


def marked(value: object, verdict: Verdict | None) -> Text:
    """A reading, with its sign if it has one."""
    return Text(f"{verdict.sign} {value}", STYLES[verdict]) if verdict else Text(str(value))
