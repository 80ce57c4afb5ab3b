PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint pytest translations

setup: .venv/installed

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "assetmaint needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@echo "Installing the dependencies; the first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps -r requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps -e .
	touch $@

demo: setup
	$(BIN)/python manage.py demo $(DEMO_FLAGS)

test: lint pytest

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings

pytest: setup
	$(BIN)/python -m pytest -n 2 --dist loadfile $(PYTEST_FLAGS)

translations: setup
	$(BIN)/python tests/translations/catalogue.py
