"""Figures of what is in a read beside its errors: its layout, its base qualities, and where molecules broke."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, NullFormatter

from damagepath.files.tables import read_metadata, read_table
from damagepath.reads.layout.in_words import STRANDS
from damagepath.report.figures.style import (
    GREY,
    Drawn,
    empty_figure,
    library_lines,
    name_lines,
    name_rows,
    new_figure,
    number_bases,
    short,
)

_PARTS = {
    "design": ("#9CCBE8", "Design"),
    "unread": ("white", "Design, not read"),
    "fixed": ("#F5CF7A", "Fixed: primer or barcode"),
    "adapter": ("#9BD8C3", "Known adapter"),
    "variable": ("#D9D9D9", "Variable: UMI, stagger or noise"),
}
# A part is drawn at least this share of its read wide, so that its length can be written on it.
_NARROWEST = 0.06
# At most so many layouts are drawn. They are alike if their lengths round to the same multiple of so many bases.
_MOST_READS, _ALIKE_WITHIN = 8, 5
# A quality with fewer bases than this has too rough a rate to draw.
_FEWEST_BASES = 200
_BREAKS = {"start": "First base kept", "end": "Last base kept", "inner_loss": "Edges of an inner loss"}


def layout(parts: pd.DataFrame) -> Drawn:
    kinds = _kinds_of_read(parts)
    reads = [alike[0] for alike in kinds[:_MOST_READS]]
    if not reads:
        return empty_figure("Too few reads were placed on a design to show their layout."), parts
    figure = new_figure(0.8 + 0.42 * len(reads))
    axes = figure.subplots()
    sizes = [(read["shortest"] + read["longest"]).to_numpy() / 2 for _, read in reads]
    widths = [np.maximum(size, _NARROWEST * max(map(np.sum, sizes))) for size in sizes]
    # The designs of all reads begin at one place, which makes a difference before them stand out.
    leads = [width[read["place"] == "before"].sum() for width, (_, read) in zip(widths, reads, strict=True)]
    span = max(leads) + max(width.sum() - lead for width, lead in zip(widths, leads, strict=True))
    for row, ((_, read), width, lead) in enumerate(zip(reads, widths, leads, strict=True)):
        for part, size, end in zip(read.itertuples(), width, width.cumsum() - lead, strict=True):
            dashes = "--" if part.kind == "unread" else "-"
            axes.barh(row, size, 0.8, end - size, color=_PARTS[part.kind][0], edgecolor=GREY, lw=0.6, linestyle=dashes)
            text = f"{part.shortest}" if part.shortest == part.longest else f"{part.shortest}-{part.longest}"
            if name := part.name or part.sequence:
                room = max(int(85 * size / span), 4)
                text = f"{name if len(name) <= room else name[: room - 1] + '…'}\n{text}"
            axes.text(end - size / 2, row, text, ha="center", va="center", fontsize=6.5)
    names = [
        f"{short(library)}{f' and {len(alike) - 1} alike' * (len(alike) > 1)}\n"
        f"{STRANDS[strand].lower()}, {read['strand_share'].iloc[0]:.0%}"
        for ((library, strand), read), alike in zip(reads, kinds, strict=False)
    ]
    if len(kinds) > len(reads):
        axes.set_title(f"The commonest {len(reads)} of {len(kinds)} layouts")
    name_rows(axes, names)
    axes.set(xticks=[], xlim=(-max(leads) - 0.01 * span, 1.01 * span - max(leads)))
    axes.spines[:].set_visible(False)
    shown = [
        Patch(fc=colour, ec=GREY, label=text) for kind, (colour, text) in _PARTS.items() if kind in {*parts["kind"]}
    ]
    figure.legend(handles=shown, loc="outside lower center", ncols=5, columnspacing=1, handlelength=1, fontsize=7.5)
    return figure, parts


def _kinds_of_read(parts: pd.DataFrame) -> list[list[tuple[tuple[str, str], pd.DataFrame]]]:
    """Each library and strand with its parts, grouped by their layout. The commonest layout comes first."""
    kinds = defaultdict(list)
    for (library, strand), read in parts.groupby(["library", "strand"], sort=False):
        lengths = ((read["shortest"] + read["longest"]) / (2 * _ALIKE_WITHIN)).round()
        kinds[strand, *read["kind"], *read["name"], *lengths].append(((library, strand), read))
    return sorted(kinds.values(), key=len, reverse=True)


def base_quality(table: pd.DataFrame) -> Drawn:
    if table["quality"].nunique() < 2:
        why = "The reads have no base qualities." if table.empty else "All bases have the same quality."
        return empty_figure(why), table
    figure = new_figure(2.8)
    rates, shares = figure.subplots(1, 2, sharex=True)
    known = (table["bases"] >= _FEWEST_BASES) & (table["substitutions"] > 0)
    share = table["bases"] / table.groupby("library")["bases"].transform("sum")
    curves = table.assign(rate=table["substitutions"] / table["bases"], share=share)
    for axes, rows, column in ((rates, curves[known], "rate"), (shares, curves, "share")):
        lines = library_lines(rows, table["library"])
        for line in lines:
            look = {"marker": "o", "markersize": 2.5, "linewidth": 0.8} | line.style
            axes.plot(line.rows["quality"], line.rows[column], **look)
    ends = table["quality"].agg(["min", "max"]).to_numpy()
    rates.plot(ends, 10 ** (-ends / 10), color=GREY, linewidth=0.8)
    for axes, title in ((rates, "Bases substituted"), (shares, "Share of all bases")):
        axes.set(title=title, xlabel="Base quality", yscale="log")
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, high / 12), high)  # so that a power of ten has its tick
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:g}%"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    name_lines(figure, lines)
    return figure, table


def read_breaks(fragments: Sequence[str], designs: str) -> pd.DataFrame:
    """The breaks of each `library` and `edge` at each `position`, which is that of the kept base beside them."""
    longest, tables = read_table(designs, ["length"])["length"].max(), []
    for path in fragments:
        kind, start, end = (column.to_numpy() for _, column in read_table(path, ["kind", "start", "end"]).items())
        inner = kind == "inner_loss"
        positions = {
            "start": start[np.isin(kind, ("suffix", "middle"))],
            "end": end[np.isin(kind, ("prefix", "middle"))] - 1,
            "inner_loss": np.append(start[inner] - 1, end[inner]),
        }
        for edge, places in positions.items():
            counts = np.bincount(places.clip(0, longest - 1), minlength=longest)
            columns = {"edge": edge, "position": np.arange(longest), "breaks": counts}
            tables.append(pd.DataFrame({"library": read_metadata(path)["library"], **columns}))
    return pd.concat(tables)


def breaks(table: pd.DataFrame, libraries: pd.DataFrame) -> Drawn:
    if table["breaks"].sum() == 0:
        return empty_figure("No read is a fragment of a design."), table
    reads = libraries.set_index("library").eval("assigned + fragments")
    table = table.assign(percent=100 * table["breaks"] / table["library"].map(reads))
    figure = new_figure(3.8)
    panels = figure.subplots(len(_BREAKS), sharex=True, sharey=True)
    for axes, (edge, title) in zip(panels, _BREAKS.items(), strict=True):
        lines = library_lines(table[table["edge"] == edge], table["library"])
        for line in lines:
            axes.plot(line.rows["position"] + 1, line.rows["percent"], **{"linewidth": 0.9} | line.style)
        axes.set(title=title, ylim=(0, 1.05 * table["percent"].max()), xmargin=0.005)
    number_bases(panels[-1])
    figure.supylabel("Breaks per 100 reads", fontsize="medium")
    name_lines(figure, lines)
    return figure, table
