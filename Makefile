PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
DENO := DENO_NO_UPDATE_CHECK=1 $(BIN)/deno
READY := .venv/.ready
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint requirements.txt --editable
# pip would use one core. Like pip, we pass over a library's file that does not compile.
COMPILE := $(BIN)/python -m compileall -qq -j0 -x '/tests/' .venv/lib src || true

.PHONY: report assessment validate test lint format schema bench accuracy slurm clean

report: $(READY)
	$(BIN)/orbitfall run -- --cores $(CORES)

assessment: $(READY)
	$(BIN)/orbitfall run config/examples/cubesat.yaml -- --cores $(CORES) assessment

validate: $(READY)
	$(BIN)/orbitfall run -- --cores $(CORES) validate

test: lint
	$(BIN)/python -m compileall -q src # once, for the hundreds of processes that the tests start
	$(BIN)/pytest --numprocesses auto --dist loadfile

lint: $(READY)-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile rules
	$(DENO) lint
	$(DENO) fmt --check
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(READY)-dev
	$(BIN)/ruff format
	$(BIN)/snakefmt Snakefile rules
	$(DENO) fmt

schema: $(READY)
	$(BIN)/python -c "from orbitfall.inputs.settings.config_file import schema; print(schema(), end='')" > config/config.schema.json
	$(BIN)/python -c "from orbitfall.common.note_codes import write_manual; write_manual('docs/notes.md')"

# Orekit needs Java 17. CATALOGUE is an OMM CSV file. docs/accuracy.md describes ARGS.
bench: $(READY)-dev .venv-peers/.ready
	$(BIN)/python benchmarks/speed.py .venv-peers/bin/python
	$(BIN)/python benchmarks/scale.py $(CATALOGUE)
	$(BIN)/python benchmarks/page.py

accuracy: $(READY)
	$(BIN)/python benchmarks/accuracy.py $(ARGS)

slurm: $(READY)
	$(INSTALL) ".[slurm]"
	bash benchmarks/slurm.sh

clean:
	rm -rf .snakemake $(filter-out reports/README.md,$(wildcard reports/*))

$(READY): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	$(COMPILE)
	touch $@

$(READY)-dev: $(READY)
	$(INSTALL) ".[dev]"
	$(COMPILE)
	touch $@

.venv-peers/.ready: benchmarks/peers/requirements.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --requirement $<
	touch $@
