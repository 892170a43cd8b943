PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
FOR_THE_COURSE := .venv/.course
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: install lab reproduce test test-lowest lint notebooks pins

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable ".[dev]"
	touch $@ $(FOR_THE_COURSE)

$(FOR_THE_COURSE): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	touch $@

lab: $(FOR_THE_COURSE)
	$(BIN)/elrp lab .

reproduce: $(FOR_THE_COURSE)
	$(BIN)/elrp reproduce $(ARGS)

test: install
	$(BIN)/python -m pytest --nbval --nbval-current-env --nbval-cell-timeout 600 -n auto --maxprocesses 4 --dist loadscope

test-lowest: install
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable ".[dask]"
	$(BIN)/uv pip install --quiet --python .venv-lowest hypothesis pytest pytest-xdist xlsxwriter
	.venv-lowest/bin/python -m pytest tests -m "not slow" -n auto --maxprocesses 4

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: install
	$(BIN)/python scripts/store_notebooks.py

# Keeps each pin that still serves every system and every Python from 3.11.0 on.
pins: install
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11.0 --quiet \
		--no-annotate --custom-compile-command "make pins" --output-file constraints.txt
