PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-long test-wine windows test-installer lint bench catalogues

demo: .venv/installed
	$(BIN)/springqc demo demo

# Many tests wait for a port, a browser or a server, so there is one worker more than there are cores.
WORKERS ?= $(shell $(PYTHON) -c 'import os; print(os.cpu_count() + 1)')

# Many tests start the command, and each start would otherwise compile it anew where bytecode is not kept.
test: .venv/installed-dev
	$(BIN)/python -m compileall -q springqc sampling reports
	$(BIN)/pytest -q -n $(WORKERS) --dist worksteal --durations 15

# Outside CI. The test of the whole and the readers' properties, at length and with a fresh seed.
# Give SEED to repeat a run.
WALKS ?= 40
EXAMPLES ?= 3000
SEED ?= $(shell date +%s)

test-long: .venv/installed-dev
	SPRINGQC_SEED=$(SEED) SPRINGQC_WALKS=$(WALKS) SPRINGQC_EXAMPLES=$(EXAMPLES) \
		$(BIN)/pytest -q -n auto tests/whole tests/springqc/measurements/test_no_crash.py

# Outside CI. WINE_SETUP is a script that, given this checkout and an empty folder, leaves a Windows Python
# with the test libraries there, to be run as winpy. Without it, name any such Python as WINE_PYTHON.
WINE_SETUP ?= ../shared/wine-setup
WINE_PYTHON ?= $(or $(TMPDIR),/tmp)/springqc-wine/winpy

test-wine: $(WINE_PYTHON)
	PYTHONPATH="Z:$(CURDIR)" $(WINE_PYTHON) -m pytest -q -p no:cacheprovider $(TESTS) </dev/null

$(WINE_PYTHON):
	$(WINE_SETUP) . $(@D)

# The setup program, in dist/. It needs NSIS and micromamba, and has its other tools in an environment of its own.
WINDOWS_TOOLS := build/windows/tools

windows: $(WINDOWS_TOOLS)/installed
	$(WINDOWS_TOOLS)/bin/python -m windows.build

# Outside CI. Tries the newest setup program in dist/ under Wine, or the one that SETUP names.
test-installer:
	$(PYTHON) -m windows.trial $(SETUP)

$(WINDOWS_TOOLS)/installed: windows/requirements.txt
	$(PYTHON) -m venv $(WINDOWS_TOOLS)
	$(WINDOWS_TOOLS)/bin/python -m pip install -q -r $<
	touch $@

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Brings the catalogues up to date with the source, and prints what is still to be translated.
# TAKE names a file in which those lines were filled in.
catalogues: .venv/installed
	$(BIN)/python -m springqc.languages.updating $(TAKE)

bench: .venv/installed-dev
	$(BIN)/python -m compileall -q springqc sampling reports
	for name in commands forms scaling papers rig records plant web pages; do $(BIN)/python -m bench.$$name || exit; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[sign]"
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $@ .venv/installed
