PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# A file stays in one process, since its tests share a checked model or a report.
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: report test test-slow lint benchmark benchmark-commands

report: $(VENV)/installed
	$(BIN)/isr report --out reports

test: $(VENV)/installed
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/installed
	$(PYTEST) -m slow

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmark: $(VENV)/installed
	$(BIN)/python benchmarks/run.py

benchmark-commands: $(VENV)/installed
	$(BIN)/python benchmarks/commands.py

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	$(BIN)/python -m compileall -q isr_symbolic  # as pip does for any but an editable package
	touch $@
