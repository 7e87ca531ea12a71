PYTHON ?= python3
BIN := .venv/bin
UV := .tools/bin/uv

.PHONY: run test test-slow lint format bench constraints

run: .venv/ready
	@$(BIN)/venuemix run

test: .venv/ready
	$(BIN)/pytest -n auto -m "not slow"

test-slow: .venv/ready
	$(BIN)/pytest -n auto -m slow

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow

format: .venv/ready
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/snakefmt Snakefile workflow

bench: .venv/ready
	$(BIN)/python -m tests.benchmarks $(ONLY)

constraints: $(UV)
	$(UV) pip compile --quiet --upgrade --universal --all-extras --python-version 3.11 --no-header --no-annotate \
		pyproject.toml -o constraints.txt

# uv installs in seconds what takes pip minutes. Without compiled bytecode every job would start twice as slowly.
.venv/ready: pyproject.toml constraints.txt | $(UV)
	$(UV) venv --quiet --allow-existing --python "$$($(PYTHON) -c 'import sys; print(sys.executable)')" .venv
	$(UV) pip install --quiet --compile-bytecode --python .venv --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q pipeline
	touch $@

$(UV):
	$(PYTHON) -m pip install --quiet --target .tools uv
