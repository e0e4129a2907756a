"""The README's picture of the workflow's rules, from channels to figures."""

from matplotlib.figure import Figure

from mcc_offload.plots import style

# Each rule's place, and what it does.
RULES = {
    "channels": ((0, 1), "random draws"),
    "solve": ((1, 2), "the paper's schemes"),
    "baseline": ((1, 1), "simpler schemes"),
    "exhaustive": ((1, 0), "every discrete choice"),
    "aggregate": ((2, 1), "a table for each figure"),
    "render": ((3, 2), "PDF, PNG, CSV, LaTeX"),
    "claims": ((3, 1), "the verdicts"),
    "check_scheduler": ((3, 0), "against exhaustive search"),
}
_GAP = 0.37  # from a box's centre to an arrow's end


@style.print_theme()
def plot_rules() -> Figure:
    figure = Figure((style.PAGE_WIDTH, 1.3))
    axes = figure.add_subplot(xlim=(-0.42, 3.42), ylim=(-0.5, 2.5))
    axes.set_axis_off()
    for name, ((x, y), job) in RULES.items():
        axes.barh(y, 2 * _GAP, 0.84, x - _GAP, color="#e6f0f8", edgecolor=style.BLUE, linewidth=0.7)
        axes.text(x, y + 0.07, name, ha="center", weight="bold")
        axes.text(x, y - 0.27, job, ha="center")
        for (before, height), _ in RULES.values():
            if before == x - 1:
                arrow = {"arrowstyle": "-|>", "color": style.GREY, "linewidth": 0.8}
                axes.annotate("", (x - _GAP, y), (before + _GAP, height), arrowprops=arrow)
    return figure
