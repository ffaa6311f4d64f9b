# Each target builds what it needs in .venv, from the versions pinned in requirements.lock.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock --editable

.PHONY: run test lint lock

run: .venv/has-service
	$(BIN)/cavitymap serve $(ARGS)

test: .venv/has-test
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs uv. Keeps the present pins unless ARGS=--upgrade.
lock:
	uv pip compile pyproject.toml --quiet --universal --all-extras --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" --output-file requirements.lock $(ARGS)

.venv/has-pip:
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('Python 3.11 or newer is needed: make PYTHON=python3.12 ...')"
	$(PYTHON) -m venv .venv
	@touch $@

.venv/has-service: .venv/has-pip pyproject.toml requirements.lock
	@echo "Installing the service into .venv"
	$(INSTALL) .
	@touch $@

# NVIDIA publishes no CUDA packages for some platforms, macOS among them.
.venv/has-test: .venv/has-pip pyproject.toml requirements.lock
	$(INSTALL) ".[test]"
	$(INSTALL) ".[gpu]" || echo "The gpu extra does not install here, so the CUDA tests will be skipped."
	@touch $@

.venv/has-lint: .venv/has-pip pyproject.toml requirements.lock
	$(INSTALL) ".[lint]"
	@touch $@
