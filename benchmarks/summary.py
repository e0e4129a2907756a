"""The measurements as Markdown."""

import pandas as pd


def _table(results: pd.DataFrame, task: str, objective: str) -> str:
    rows = []
    for (cells, users), size in results[results["task"] == task].groupby(["cells", "users"], sort=False):
        seconds, objectives = (
            size.pivot(index="draw", columns="solver", values=name) for name in ("seconds", "objective")
        )
        excess = (objectives.div(objectives["native"], axis=0) - 1).median().round(4) + 0.0
        tried = seconds.count()
        if seconds.shape[1] > 2:
            rows += [
                {
                    "Cells x users": f"{cells} x {users}",
                    "Solver": solver,
                    "Time (ms)": f"{1e3 * time:,.{2 if time < 0.01 else 0}f}",
                    "Time / native": f"{time / seconds['native'].median():,.1f}",
                    objective: f"{excess[solver]:+.2%}",
                    "Failures": f"{tried[solver] - objectives[solver].count()} of {tried[solver]}",
                }
                for solver, time in seconds.median().sort_values().items()
            ]
    return pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)


def race_means(results: pd.DataFrame) -> pd.DataFrame:
    """The best known energy of a draw is the lowest that any solver found."""
    race = results[results["task"] == "race"].fillna({"starts": 0})
    best = race.groupby(["cells", "users", "draw"])["objective"].transform("min")
    race = race.assign(excess=100 * (race["objective"] / best - 1), milliseconds=1e3 * race["seconds"])
    return race.groupby(["cells", "users", "solver", "starts"], sort=False, as_index=False).agg(
        milliseconds=("milliseconds", "mean"),
        mean=("excess", "mean"),
        worst=("excess", "max"),
        failures=("excess", lambda excess: excess.isna().sum()),
    )


def _race_table(results: pd.DataFrame) -> str:
    rows = [
        {
            "Cells x users": f"{row.cells} x {row.users}",
            "Solver": f"IPOPT x {row.starts:.0f}" if row.starts else f"`{row.solver}`",
            "Mean time (ms)": f"{row.milliseconds:,.0f}",
            "Mean excess": f"{row.mean:.2f}%",
            "Worst excess": f"{row.worst:.2f}%",
            "Failures": row.failures,
        }
        for row in race_means(results).query("starts in (0, 1, 32)").itertuples()
    ]
    return pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)


def _growth_table(results: pd.DataFrame) -> str:
    seconds = results[results["task"] == "default"].pivot_table("seconds", "solver", "users", "median")
    rows = [
        {
            "Problem": f"`{name}`",
            "3 x 5 (s)": f"{few:.3f}",
            "3 x 50 (s)": f"{many:.2f}",
            "Ratio": f"{many / few:.0f}",
        }
        for name, few, many in seconds.itertuples()
    ]
    return pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)


def summarise(results: pd.DataFrame) -> str:
    native = results[(results["task"] == "iteration") & (results["solver"] == "native")]
    seconds = native.groupby(["cells", "users"])["seconds"].median()
    large, massive = (row for _, row in results[results["task"] == "memory"].iterrows())
    choosing = results[results["task"] == "assign"].pivot_table("seconds", "users", "solver", "median")
    slower = choosing["assign"] / choosing["joint"]
    arrays = results[results["task"] == "arrays"].groupby("solver")["seconds"].median()
    return "\n\n".join(
        (
            "One iteration of Algorithm 1:",
            _table(results, "iteration", "First iterate against native"),
            "P.1 to a stationary point (`converged`):",
            _table(results, "solve", "Energy against native"),
            "P.1 near its least deadline, against the lowest energy that any of these found:",
            _race_table(results),
            "The default effort, with ten times the users:",
            _growth_table(results),
            f"From 3 x 5 to 3 x 50, a native iteration grows {seconds[3, 50] / seconds[3, 5]:.1f} times.\n"
            f"At 3 x 5 a default solve takes {arrays['6 antennas']:.2f} s with 6 station antennas, and "
            f"{arrays['64 antennas']:.2f} s with 64.\n"
            f"At {large['cells']} x {large['users']} it takes {large['seconds']:.1f} s, in a "
            f"process that peaks at {large['megabytes']:.0f} MB.",
            f"`assign` takes {slower[5]:.0f} times as long as `joint` at 3 x 5, "
            f"and {slower[20]:.0f} times at 3 x 20.\n"
            "On 19 hexagonal cells x 4 users with 64 station antennas, `distributed` takes "
            f"{massive['seconds']:.0f} s for {massive['iterations']:.0f} rounds,\n"
            f"in a process that peaks at {massive['megabytes']:.0f} MB.",
        )
    )
