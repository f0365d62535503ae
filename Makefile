PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses 3 --dist worksteal
LINES ?= $(filter-out wording,$(basename $(notdir $(wildcard lines/data/*.toml))))

.PHONY: run test test-long lint messages pins pictures prove fuzz faults shift bench bench-import bench-advice

run: .venv/run.stamp
	$(BIN)/python manage.py demo --port $(PORT)

test: .venv/dev.stamp
	$(PYTEST) -m "not long" $(ARGS)

test-long: .venv/dev.stamp
	$(PYTEST) -m long $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

# Needs GNU gettext. The compiled catalogue is committed, so running the product does not.
messages: .venv/dev.stamp
	$(BIN)/python manage.py makemessages --locale hu --no-location --no-obsolete --ignore tests
	$(BIN)/python manage.py compilemessages --locale hu --ignore .venv

# Needs uv.
pins:
	uv pip compile --quiet --universal --generate-hashes --python-version 3.11 --no-header \
		pyproject.toml --output-file requirements/run.txt
	uv pip compile --quiet --universal --generate-hashes --python-version 3.11 --no-header \
		pyproject.toml --extra dev --constraint requirements/run.txt --output-file requirements/dev.txt

pictures: .venv/dev.stamp
	$(BIN)/python -m tests.browser.pictures docs/pictures

shift: .venv/dev.stamp
	$(BIN)/python -m tests.browser.shift

prove: .venv/run.stamp
	for line in $(LINES); do \
		$(BIN)/python manage.py prove --line $$line && \
		$(BIN)/python manage.py prove --line $$line --trains 1 --mishaps 1 || exit; \
	done
	$(BIN)/python manage.py prove --line 24 --mishaps 2
	$(BIN)/python manage.py prove --line 112 --mishaps 1

fuzz: .venv/dev.stamp
	PARSER_EFFORT=20 $(BIN)/pytest tests/parsers

# Needs DATABASE_URL, REDIS_URL, redis-server and chromium. With CI set, nothing is skipped.
faults: .venv/dev.stamp
	CI=true $(BIN)/pytest tests/faults --full-counts $(ARGS)

bench: .venv/dev.stamp
	$(BIN)/python -m benchmarks.speed $(ARGS)

bench-import: .venv/run.stamp
	$(BIN)/python -m benchmarks.import_gtfs

bench-advice: .venv/dev.stamp
	$(BIN)/python -m benchmarks.advice $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/%.stamp: requirements/%.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --require-hashes --requirement $<
	touch $@
