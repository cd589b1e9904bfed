# make catalog                    the example library and its browsing catalog, into build/
# make catalog MARC=export.mrc    your own records
# make app                        the same from a page in your browser; FOLDER=... opens a library
# make cards                      card sets, of the example or of MARC=...
# make supplement                 what has changed since the last edition, or since SINCE=...
# make test                       the tests
# make bench MARC=many.mrc         time and memory beside two peers; OPTIONS=speed or scale for a half
# make test-lowest                the tests, with the lowest versions that pyproject.toml allows
# make portable PYTHON_ZIP=...    a folder for Windows that needs no installing, into dist/
# make docs                       the manual's two references, and its pictures
# Each sets up its own environment in .venv/ first. OPTIONS go to the command as they are.

PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
EXAMPLE := examples/town-library/catalog.toml
RECORDS = $(if $(MARC),"$(MARC)",-c $(EXAMPLE))
INSTALL = $(BIN)/python -m pip install --quiet --prefer-binary --disable-pip-version-check -c constraints.txt

.PHONY: catalog build app cards supplement test test-lowest lint docs bench portable

catalog: .venv/installed
	$(BIN)/catalog build $(RECORDS) -o build $(OPTIONS)
	$(BIN)/catalog browse $(RECORDS) -o build $(OPTIONS)

build: catalog

app: .venv/installed
	$(BIN)/catalog app $(if $(FOLDER),"$(FOLDER)") $(OPTIONS)

cards: .venv/installed
	$(BIN)/catalog cards $(RECORDS) -o build $(OPTIONS)

supplement: .venv/installed
	$(BIN)/catalog supplement $(RECORDS) -o build $(if $(SINCE),--since "$(SINCE)") $(OPTIONS)

test: .venv/installed-test
	@$(BIN)/python -m compileall -q catalog filing  # or each process that a test starts may do it
	$(BIN)/python -m pytest -n auto $(OPTIONS)

test-lowest:
	PYTHON=$(PYTHON) .ci/lowest

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

portable: .venv/installed
	$(BIN)/python tools/make_portable.py "$(PYTHON_ZIP)"

docs: .venv/installed-test
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/make_pictures.py

bench: .venv/installed-bench
	$(BIN)/python benchmarks/speed.py "$(or $(MARC),$(shell ../shared/tools/lc-books 250000))" $(OPTIONS)

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Python 3.11 or later is needed; name it with PYTHON=...")'
	test -d .venv || $(PYTHON) -m venv .venv
	$(INSTALL) -e .
	@touch $@

.venv/installed-%: .venv/installed
	$(INSTALL) -e ".[$*]"
	@touch $@
