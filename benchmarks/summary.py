"""The measurements as Markdown."""

import pandas as pd


def _table(results: pd.DataFrame, task: str, objective: str) -> str:
    rows = []
    for (cells, users), size in results[results["task"] == task].groupby(["cells", "users"], sort=False):
        seconds, objectives = (
            size.pivot(index="draw", columns="solver", values=name) for name in ("seconds", "objective")
        )
        excess = (objectives.div(objectives["native"], axis=0) - 1).median().round(4) + 0.0
        if seconds.shape[1] > 2:
            rows += [
                {
                    "Cells x users": f"{cells} x {users}",
                    "Solver": solver,
                    "Time (ms)": f"{1e3 * time:,.{2 if time < 0.01 else 0}f}",
                    "Time / native": f"{time / seconds['native'].median():,.1f}",
                    objective: f"{excess[solver]:+.2%}",
                    "Failures": f"{objectives[solver].isna().sum()} of {len(objectives)}",
                }
                for solver, time in seconds.median().sort_values().items()
            ]
    return pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)


def summarise(results: pd.DataFrame) -> str:
    native = results[(results["task"] == "iteration") & (results["solver"] == "native")]
    seconds, large = (
        native.groupby(["cells", "users"])["seconds"].median(),
        results[results["task"] == "memory"].iloc[0],
    )
    return "\n\n".join(
        (
            "One iteration of Algorithm 1:",
            _table(results, "iteration", "First iterate against native"),
            "P.1 to a stationary point (`converged`):",
            _table(results, "solve", "Energy against native"),
            f"From 3 x 5 to 3 x 50, a native iteration grows {seconds[3, 50] / seconds[3, 5]:.1f} times.\n"
            f"One `converged` solve at {large['cells']} x {large['users']} takes "
            f"{large['seconds']:.2f} s, in a "
            f"process that peaks at {large['megabytes']:.0f} MB.",
        )
    )
