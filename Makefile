PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run lint lint-page test test-all benchmark check-image system-packages

run: $(VENV)/.run
	$(BIN)/warranty serve

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Apart from `lint`, since it needs npm.
lint-page: node_modules/.installed
	npm run --silent lint

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -m "not system" --numprocesses auto --maxprocesses 4 --dist worksteal

# After `make test` has passed, ONLY=system runs just the rest.
test-all: $(VENV)/.system system-packages lint-page $(if $(ONLY),,lint)
	$(BIN)/pytest $(if $(ONLY),-m $(ONLY))

# The peer has its own environment, so that its pins never hold back the product's.
benchmark: .venv-benchmark/.installed
	OPENBLAS_NUM_THREADS=1 .venv-benchmark/bin/python -m benchmarks.speed $(ARGS)

check-image: $(VENV)/.system
	$(BIN)/python -m checks.image $(ARGS)

.venv-benchmark/.installed: pyproject.toml
	$(PYTHON) -m venv .venv-benchmark
	.venv-benchmark/bin/python -m pip install --quiet --editable ".[benchmark]"
	touch $@

node_modules/.installed: package.json | system-packages
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@

system-packages:
	bash .ci/system-packages

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[dev]"
	touch $@ $(VENV)/.run

$(VENV)/.system: $(VENV)/.dev
	$(INSTALL) ".[dev,system]"
	touch $@
