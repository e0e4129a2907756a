"""The jobs that the paper adds to a study's."""

from collections.abc import Collection
from typing import Any

from mcc_offload.errors import InputError
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.plan.plan import Basis, PaperPlan
from mcc_offload.study.config.measures import Mark
from mcc_offload.study.plan import runtime
from mcc_offload.study.rules.jobs import Job, Jobs

_TRIES_FOR_A_KEPT_DRAW = 2  # about


class PaperJobs(Jobs):
    plan: PaperPlan

    def exploration_file(self, name: str) -> str:
        """The table of an exploration, which is "unstated" or "sensitivity"."""
        return f"{self.results}/{name}.parquet"

    @property
    def verdict_files(self) -> dict[str, str]:
        return {
            **{f"claims_{kind}": f"{self.figures}/claims.{kind}" for kind in ("csv", "pdf", "png", "tex")},
            **{f"tasks_{kind}": f"{self.figures}/task_draws.{kind}" for kind in ("csv", "pdf", "png")},
            **{f"summary_{kind}": f"{self.figures}/summary.{kind}" for kind in ("pdf", "png")},
            "readings_csv": f"{self.figures}/readings.csv",
            "findings": f"{self.results}/findings.rst",
        }

    def task_table(self, name: str) -> str:
        return f"{self.results}/task_draws/{name}.parquet"

    def default_targets(self) -> list[str]:
        verdicts = self.with_receipt(*self.verdict_files.values()) * bool(self.plan.claims)
        mapped = self.with_receipt(*self.picture_files("unstated")) * bool(self.plan.unstated_claims)
        return super().default_targets() + verdicts + mapped

    def pictures(self, targets: Collection[str]) -> list[str]:
        asked = {"claims", "unstated"} if not targets or "all" in targets else set()
        asked |= set(targets)
        own = ["summary", "claims", "task_draws"] * (bool(self.plan.claims) and "claims" in asked)
        own += ["unstated"] * (bool(self.plan.unstated_claims) and "unstated" in asked)
        own += ["sensitivity"] * ("sensitivity" in asked)
        return super().pictures(targets) + [f"{self.figures}/{name}.pdf" for name in own]

    def marks(self, figure: str) -> list[Mark]:
        panels = list(self.plan.figures[figure].panels)
        claims = [
            claim
            for claim in self.plan.claims.values()
            if figure in (claim.figure, *(f"{claim.figure}-{label}" for label in self.plan.readings))
        ]
        return [mark for claim in claims for mark in published_marks(claim, panels)]

    def task_draws(self, name: str) -> Job:
        sampling = self.plan.samplings[name]
        solved = [point for _, point in sampling["entries"]]
        solved += [condition["point"] for condition in sampling["conditions"]] * _TRIES_FOR_A_KEPT_DRAW
        channels = {
            point["channels"]: self._channel_file(point["channels"], f"0-{sampling['pool']}")
            for point in solved
        }
        seconds = sampling["count"] * sampling["channels"] * sum(map(self.plan.seconds_per_draw, solved))
        inputs = {"channels": list(channels.values()), "solver": self._solver}
        return Job({"sampling": sampling, "channels": channels}, inputs, seconds=2 * runtime.START + seconds)

    def claims(self) -> Job:
        sources = {
            name: {
                label: self._source(basis)
                for label in self.plan.readings
                if (basis := self.plan.basis(claim, label))
            }
            for name, claim in self.plan.claims.items()
        }
        changes = {label: reading.changes for label, reading in self.plan.readings.items()}
        arguments = {
            "claims": self._stated(),
            "changes": changes,
            "sources": sources,
            "unstated": self._map(),
            "watermark": self.plan.study.watermark,
        }
        tables = dict.fromkeys(source for group in sources.values() for source in group.values())
        tables |= dict.fromkeys([self.exploration_file("unstated")] * bool(self.plan.unstated_claims))
        return Job(arguments, {"tables": list(tables)}, list(self.verdict_files.values()), 2 * runtime.RENDER)

    def exploration_table(self, name: str) -> Job:
        """Its points are planned only here, when they are needed, which saves every other run seconds."""
        if name == "unstated" and not self.plan.unstated_claims:
            raise InputError("unstated: none of its claims belongs to a figure that is built")
        entries = getattr(self.plan, name)
        self._add_chunks({name: [one for group in entries.values() for one in group]})
        return self.table_of(entries, self.exploration_file(name))

    def exploration(self, name: str) -> Job:
        claims = self._map() if name == "unstated" else self._varied()
        arguments = {"name": name, "claims": claims, "watermark": self.plan.study.watermark}
        return Job(
            arguments, {"tables": [self.exploration_file(name)]}, self.picture_files(name), runtime.RENDER
        )

    def _varied(self) -> dict[str, Any]:
        """The claims for the sensitivity study, and which of them are about random tasks."""
        figures, claims = self.plan.study.figures, self.plan.claims
        sampled = [
            name for name, claim in claims.items() if (one := figures[claim.figure]) and one.task_draws
        ]
        return {"claims": self._stated(), "with_random_tasks": sampled}

    def _map(self) -> dict[str, Any] | None:
        """`tables` are those of the figures that the map varies."""
        if not (self.plan.study.unstated and (claims := self.plan.unstated_claims)):
            return None
        return {
            "claims": {name: claim.model_dump() for name, claim in claims.items()},
            "settings": self.plan.study.unstated.settings(),
            "table": self.exploration_file("unstated"),
            "tables": [self.table(name) for name in self.plan.unstated_figures],
        }

    def _source(self, basis: Basis) -> str:
        return self.task_table(basis.name) if basis.over_tasks else self.table(basis.name)

    def _stated(self) -> dict[str, dict[str, Any]]:
        return {name: claim.model_dump() for name, claim in self.plan.claims.items()}


def published_marks(claim: Claim, panels: list[str]) -> list[Mark]:
    panel, scheme = claim.panel or "", claim.scheme or ""
    if claim.test == "iterations":
        return [Mark(panel, "stopped", scheme, "", claim.value[0], 50.0)]  # as the median
    if claim.at is None:
        return []
    if claim.test == "saving":
        return [Mark(panel, "saving", scheme, claim.reference or "", claim.at, claim.value[0])]
    if claim.test == "cloud_fractions":
        return [
            Mark(panel, f"cloud_fraction_{user}", scheme, "", claim.at, value)
            for user, value in enumerate(claim.value)
        ]
    if claim.test in ("none_offload", "all_offload"):
        return [
            Mark(name, "offloading", scheme, "", claim.at, claim.value[0])
            for name in ([panel] if panel else panels)
        ]
    return []
