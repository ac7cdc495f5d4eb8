# The distribution's own Python first: it is built with optimisations that pyenv's leaves out.
PYTHON ?= $(shell /usr/bin/python3.11 -c "import ensurepip" 2>/dev/null && echo /usr/bin/python3.11 \
	|| command -v python3.11 || command -v python3)
PORT ?= 8000
BIN := .venv/bin
PYTEST := $(BIN)/pytest --dist loadgroup

.PHONY: demo test test-slow test-postgresql test-release lint setup pins

demo: .venv/runtime.installed
	@scripts/system-packages pango
	@scripts/system-packages fonts || true
	$(BIN)/labcal serve --demo --port $(PORT)

test: setup
	$(PYTEST) --numprocesses 2 -m "not slow and not release"

# A third worker uses the time in which a fault test waits for a lease to run out.
test-slow: setup
	$(PYTEST) --numprocesses 3 -m slow

# What is left to do after `make test` on SQLite. Set DATABASE_URL and REDIS_URL.
test-postgresql: setup
	$(PYTEST) --numprocesses 3 -m "(slow or both_databases) and not release"

test-release: setup
	$(PYTEST) --numprocesses 2 -m release

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

setup: .venv/dev.installed
	@scripts/system-packages pango fonts chromium poppler curl

$(BIN)/pip:
	@scripts/system-packages venv=$(PYTHON)
	$(PYTHON) -m venv .venv

.venv/%.installed: requirements/%.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --require-hashes --requirement $<
	$(BIN)/pip install --quiet --no-deps --editable .
	@touch $@

# Needs uv.
PIN := uv pip compile --quiet --universal --generate-hashes --no-header --no-annotate --python-version 3.11
pins:
	$(PIN) pyproject.toml --output-file requirements/runtime.txt
	$(PIN) pyproject.toml --extra dev --constraint requirements/runtime.txt --output-file requirements/dev.txt
