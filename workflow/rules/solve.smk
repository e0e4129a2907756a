# Channels and solves. A job solves a chunk of points on one batch of draws, and
# keeps each point's batch in a file of its own. Those files are not its outputs, or Snakemake would delete
# the finished ones after a failure, and solve them again when a chunk gets one more point.
#
# A step's input("channels") is results/channels/HASH/DRAWS.npz, input("solves") the marker of each
# job that this one needs, input("models") results/schemes/POINT/model.pickle, and input("solver")
# results/solver/HASH.compiled.

CHANNELS = step("channels.py", jobs.channels)
SOLVE = step("solve.py", jobs.chunk)
FIT = step("fit.py", jobs.fit)


rule channels:
    output:
        npz=f"{RESULTS}/channels/{{name}}/{{draws}}.npz",
    log:
        f"{RESULTS}/logs/channels/{{name}}/{{draws}}.log",
    priority: FIRST
    localrule: True
    params:
        source=CHANNELS.param("source"),
    script:
        "../scripts/channels.py"


rule compile:
    output:
        touch(jobs.compiled),
    log:
        f"{RESULTS}/logs/compile.log",
    priority: FIRST + 1
    message:
        "Compiling the solver if it is not cached yet, which takes one to two minutes."
    script:
        "../scripts/compile.py"


rule solve:
    """The paper's proposed schemes."""
    input:
        channels=SOLVE.input("channels"),
        rivals=SOLVE.input("solves"),
        solver=SOLVE.input("solver"),
    output:
        touch(f"{RESULTS}/solves/{{name}}/{{draws}}.done"),
    log:
        f"{RESULTS}/logs/solves/{{name}}/{{draws}}.log",
    priority: SOLVE.priority
    resources:
        seconds=SOLVE.seconds,
        runtime=SOLVE.runtime,
    params:
        batches=SOLVE.param("batches"),
        again=SOLVE.param("again"),
    script:
        "../scripts/solve.py"


# The simpler schemes.
use rule solve as baseline with:
    output:
        touch(f"{RESULTS}/baselines/{{name}}/{{draws}}.done"),
    log:
        f"{RESULTS}/logs/baselines/{{name}}/{{draws}}.log",


# Every subset of the users, and every placement.
use rule solve as exhaustive with:
    output:
        touch(f"{RESULTS}/exhaustive/{{name}}/{{draws}}.done"),
    log:
        f"{RESULTS}/logs/exhaustive/{{name}}/{{draws}}.log",


rule fit_scheme:
    """Trains a user's class on solved draws, none of which is ever judged."""
    input:
        solves=FIT.input("solves"),
        channels=FIT.input("channels"),
        solver=FIT.input("solver"),
    output:
        model=f"{RESULTS}/schemes/{{name}}/model.pickle",
    log:
        f"{RESULTS}/logs/schemes/{{name}}/fit.log",
    priority: FIT.priority
    resources:
        seconds=FIT.seconds,
        runtime=FIT.runtime,
    params:
        point=FIT.param("point"),
        location=FIT.param("location"),
        training=FIT.param("training"),
    script:
        "../scripts/fit.py"


rule own_scheme:
    """Users' functions, each point in a process of its own."""
    input:
        channels=SOLVE.input("channels"),
        model=SOLVE.input("models"),
        training=SOLVE.input("solves"),
        solver=SOLVE.input("solver"),
    output:
        touch(f"{RESULTS}/schemes/{{name}}/{{draws}}.done"),
    log:
        f"{RESULTS}/logs/schemes/{{name}}/{{draws}}.log",
    priority: SOLVE.priority
    resources:
        seconds=SOLVE.seconds,
        runtime=SOLVE.runtime,
    params:
        batches=SOLVE.param("batches"),
        logs=SOLVE.param("logs"),
        again=SOLVE.param("again"),
    script:
        "../scripts/own_scheme.py"
