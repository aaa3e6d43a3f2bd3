PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test quick-test install-test lint install lock

demo: install
	$(BIN)/sectorwise demo

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# Starts no service.
quick-test: install
	$(BIN)/pytest --numprocesses 2 -m "not (services or reference or slow or installation)"

# From a wheel and from a git URL. FROM=wheel takes the first alone.
install-test: install
	$(BIN)/pytest -m installation -k "$(FROM)"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name it: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv, which takes a minute or two."
	$(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable ".[dev]"
	@# pip would compile on one core, and the libraries' own tests too. What fails is never imported.
	-@$(BIN)/python -W ignore -m compileall -qq -j 0 -x '/tests/' .venv/lib
	touch $@

# Renews the pinned versions. Needs uv.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet --output-file constraints.txt
