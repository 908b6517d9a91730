PYTHON ?= python3
BIN := .venv/bin
SOURCES := Snakefile workflow/rules

.PHONY: all test lint reference benchmark

all: .venv/installed
	$(BIN)/snakemake reproduce-all

test: lint
	$(BIN)/pytest -n 2 --dist loadfile --durations=5

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check $(SOURCES)

reference: .venv/installed
	$(BIN)/snakemake reproduce-all update_reference

benchmark: .venv/installed
	$(BIN)/python benchmarks/speed.py

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "satcov needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
