# Every target sets up what it needs. PYTHON=/path/to/python chooses the interpreter.
BIN := .venv/bin
READY := .venv/.installed
export OMP_NUM_THREADS ?= 1
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: help setup system demo studies test manual lint docs site pictures bench format

help:
	@echo "make demo    run a harbour column under hourly weather, into out/demo"
	@echo "make studies run the published studies again, into out/studies"
	@echo "make test    run the tests (ARGS='tests/cli' picks some)"
	@echo "make manual  run the commands, code and notebooks that the manual shows"
	@echo "make lint    check style, types and the order of imports"
	@echo "make docs    write the references of the case file and the Python interface"
	@echo "make site    build the manual as a searchable site, into out/site"
	@echo "make pictures take the manual's pictures of the reports again (needs Chromium)"
	@echo "make bench   time chlorfem against FreeFEM and FiPy, and with the size of the job"
	@echo "make format  lay the code out as the style check wants it"
	@echo "make setup   only create .venv and install the system libraries"

setup: $(READY) system

system:
	@sh scripts/system-packages.sh

$(READY): pyproject.toml constraints.txt
	@PYTHON="$(PYTHON)" sh scripts/create-venv.sh .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	@$(BIN)/python -m compileall -q chlorfem
	@touch $@

demo: setup
	$(BIN)/chlorfem run examples/column-weather.toml --out out/demo

studies: setup
	@for script in studies/*/*.py; do echo "== $$script"; $(BIN)/python "$$script" || exit; done

test: setup
	@sh scripts/system-packages.sh iproute2 2>/dev/null || echo "No iproute2: one test is skipped."
	$(BIN)/python -m pytest -n 2 -m "not manual" $(ARGS)

manual: setup
	@sh scripts/system-packages.sh libegl1  # PyVista draws with it where there is no screen
	$(BIN)/python -m pytest -n 2 -m manual $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python scripts/case_objects.py
	$(BIN)/python scripts/case_reference.py
	$(BIN)/python scripts/api_reference.py

site: $(READY)
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

pictures: setup
	$(BIN)/python scripts/report_pictures.py $(ARGS)

bench: setup
	@sh scripts/system-packages.sh freefem++ libfreefem++
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt fipy
	$(BIN)/python -m benchmarks $(ARGS)

format: $(READY)
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
