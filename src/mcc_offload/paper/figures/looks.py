"""The fill of each verdict. It repeats the word, which is always written out."""

from mcc_offload.paper.verdicts.judgement import Verdict

FILLS: dict[Verdict, str] = {
    "reproduced": "#7fcfb2",
    "assumed": "#e4ecf5",
    "plausible": "#d3efe2",
    "conditional": "#d9d2ec",
    "undecided": "#fdf3cf",
    "not reproduced": "#f8d2b8",
    "ruled out": "#eda57a",
    "infeasible as stated": "#d0d0d0",
    "not evaluated": "#ffffff",
}
GROUP_FILLS = ("#b5e3d1", "#fdf3cf", "#f8d2b8")
