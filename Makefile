PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: install lab reproduce test lint notebooks

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

lab: install
	$(BIN)/elrp lab .

reproduce: install
	$(BIN)/elrp reproduce $(ARGS)

test: install
	$(BIN)/python -m pytest --nbval --nbval-current-env --nbval-cell-timeout 600 -n auto --maxprocesses 4 --dist loadscope

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: install
	$(BIN)/python scripts/store_notebooks.py
