PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The newest that requires-python allows.
NEWEST_PYTHON ?= python3.14
QUICK := --numprocesses 2 -m "not (services or reference or slow or installation)"

.PHONY: demo test long-test thorough-test continent-test quick-test newest-test lowest-test install-test lint reference docs install lock

demo: install
	$(BIN)/sectorwise demo

test: install
	$(BIN)/pytest --numprocesses 2

# All that `test` leaves out, in one go so that both cores stay busy. It installs from a wheel only.
long-test: install
	$(BIN)/pytest --numprocesses 2 -m "thorough or continent or installation" -k "not git_url"

# Further seeds, and faults that need servers of their own.
thorough-test: install
	$(BIN)/pytest --numprocesses 2 -m thorough

# The hardest reference days, where they are present.
continent-test: install
	$(BIN)/pytest -m continent

# Starts no service.
quick-test: install
	$(BIN)/pytest $(QUICK)

newest-test:
	$(MAKE) quick-test PYTHON=$(NEWEST_PYTHON) VENV=.venv-newest

# On the lowest versions that pyproject.toml admits. TESTS= runs them all. Needs uv.
TESTS ?= $(QUICK)
lowest-test:
	uv venv --quiet --clear --python $(PYTHON) .venv-lowest
	uv pip compile pyproject.toml --extra dask --resolution lowest-direct --python .venv-lowest \
		--quiet --output-file .venv-lowest/lowest.txt
	uv pip install --quiet --python .venv-lowest --constraint .venv-lowest/lowest.txt --editable ".[dev]"
	.venv-lowest/bin/pytest $(TESTS)

# From a wheel and from a git URL. FROM=wheel takes the first alone.
install-test: install
	$(BIN)/pytest -m installation -k "$(FROM)"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Rewrites docs/api.md from the docstrings, and docs/cli.md from the commands' help.
reference: install
	$(BIN)/python -m scripts.reference

# The docs as a site that is searched offline.
docs: install
	$(BIN)/python -m scripts.site build/site

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "Python 3.11 to 3.14 is needed. Name it: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	@echo "Installing into $(VENV), which takes a minute or two."
	$(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable ".[dev]"
	@# pip would compile on one core, and the libraries' own tests too. What fails is never imported.
	@$(BIN)/python -W ignore -m compileall -qq -j 0 -x '/tests/' $(VENV)/lib || true
	touch $@

# Renews the pinned versions. Needs uv.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet --output-file constraints.txt
