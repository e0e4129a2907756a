# Replicates Al-Shuwaili, Simeone, Bagheri and Scutari (2017). See README.md and config/README.md.

from snakemake.utils import min_version

min_version("9.0")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/verdicts.smk"


rule all:
    default_target: True
    input:
        [figure_targets(name) for name in plan.figures],
        [rules.claims.output] if plan.claims else [],
        rules.provenance.output,
