PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PYTEST = OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder
# Many containers set this. Each job would then parse pandas and Matplotlib anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: figures networks extensions offload scores setup test test-release test-all unit lowest lint notebook speed benchmark docs lock clean

# CONFIG=FILE adds a config; ARGS passes targets and options on to Snakemake.
figures: setup
	@"$(BIN)/mcc-offload" paper --cores $(CORES) $(if $(CONFIG),--study "$(CONFIG)") $(ARGS)

# The two studies of docs/guides/real-networks.md.
networks: setup
	@"$(BIN)/mcc-offload" run config/networks.yaml --cores $(CORES) $(ARGS)

# The three studies of docs/guides/beyond-the-paper.md.
extensions: setup
	@"$(BIN)/mcc-offload" run config/extensions.yaml --cores $(CORES) $(ARGS)

# The figures of docs/guides/offload.md.
offload: setup
	@"$(BIN)/mcc-offload" run config/offload.yaml --cores $(CORES) $(ARGS)

setup: .venv/ready

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or newer is needed: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --no-deps -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/ready: .venv/installed
	$(BIN)/python -c 'from mcc_offload.runner.timing import compile_solver; compile_solver()'
	touch $@

# The compiled search and proof of `offload`, which each worker of the tests would otherwise compile for itself.
# Under CVXPY this does not need the other compiled solver, so the two can compile side by side.
.venv/search: .venv/installed
	$(BIN)/python -c 'import mcc_offload as m; m.solve(m.load_suite("offload-large-v1").scenarios[0], "offload", "best", backend="cvxpy")'
	$(BIN)/python -c 'import mcc_offload as m; from benchmarks.release import city; m.solve(city(11, 11, 1, 0), "offload", backend="cvxpy"); m.price_choices(city(1, 1, 1, 0, 1), 0, 0)'
	touch $@

# PyTorch is large, so only the release tests install it. A build of that version that is there already is kept.
.venv/examples: .venv/installed examples/requirements.txt
	$(BIN)/python -m pip install --quiet --no-compile -r examples/requirements.txt
	touch $@

test unit: setup .venv/search
	$(PYTEST) -m "not slow" $(ARGS)

# All the other tests: the workflow, the quick paper run, the notebooks, the docs' snippets, the examples and the wheel.
test-release: setup .venv/search .venv/examples
	$(PYTEST) -m slow $(ARGS)

# Both in one run, in which the quick tests fill the time that a worker would wait for the last slow one.
test-all: setup .venv/search .venv/examples
	$(PYTEST) $(ARGS)

# Those of `make test` and the study of `init`, under the lowest version that pyproject.toml allows of each dependency.
# import-linter is left out, because it would upgrade rich.
lowest: export OMP_NUM_THREADS = 1
lowest: export NUMBA_CACHE_DIR = $(CURDIR)/.venv-lowest/numba
lowest:
	uv venv --quiet --clear --python 3.11 .venv-lowest
	uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable ".[workflow,learning,rl]"
	uv pip install --quiet --python .venv-lowest casadi docstring-parser hypothesis nbclient pytest
	.venv-lowest/bin/python -m pytest -m "not slow" -k "not imports_run_one_way" $(ARGS)
	cd .venv-lowest && bin/mcc-offload init --study study.yaml && bin/mcc-offload run study.yaml --draws 2 --cores 1

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules

notebook: setup
	$(BIN)/jupyter lab notebooks

# The times of docs/internals/speed.md. `benchmark` is another name for it.
speed benchmark: setup
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks $(ARGS)
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks.offload
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks.proofs
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks.release
	$(BIN)/python -m benchmarks.starts

# Every built-in method on the suites of `mcc-offload bench`.
scores: setup
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks.scores

# Rewrites the generated parts of the docs from figures/*.csv, benchmarks/results.csv and the config's models.
docs: setup
	$(BIN)/python -m docs.generate $(ARGS)

lock:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate pyproject.toml -o requirements.txt

clean:
	rm -rf results .snakemake
