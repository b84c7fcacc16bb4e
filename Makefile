# Every target makes the environment that it needs, in .venv.
python_below = $(shell for p in python3 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, $(1)))' 2>/dev/null \
	&& echo $$p && break; done)
PYTHON ?= $(call python_below,100)
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check
COMPILE := python -c 'from plysweep.solver.solving import warm_up; warm_up()'
DEMO := --db sqlite:///demo.db

.PHONY: demo quick test floors lint bench bench-service bench-queries browser calculix lock

demo: .venv/installed
	@echo "Loading the solver. The first time, it compiles, which takes 20 to 30 seconds."
	@$(BIN)/$(COMPILE)
	$(BIN)/plysweep run examples/demo.toml $(DEMO) --broker ""
	@echo "To browse all of it:  $(BIN)/plysweep serve $(DEMO)"
	@echo "Which layup at which load ratio, for one of these plates?"
	$(BIN)/plysweep query $(DEMO) --campaign demo --aspect-ratio 1 --plies 64 \
		--angles "0 15 30 45 60 75 90" --by-load-ratio --within 2%

# The tests fill the cores. BLAS threads on top of them would spend most of their time waiting.
quick test floors: export OPENBLAS_NUM_THREADS = 1

# The tests that need no server or browser.
quick: .venv/installed-dev
	$(BIN)/$(COMPILE)
	$(BIN)/pytest --numprocesses 2 --dist worksteal tests/unit $(ARGS)

# Starts its own throwaway Redis and PostgreSQL. Pass options with ARGS="-k notation".
test: .venv/installed-dev .venv-nastran/installed browser calculix
	$(BIN)/$(COMPILE)
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

# The tests on the oldest version of each dependency that pyproject.toml allows.
floors: .venv-floors/installed .venv-nastran/installed browser calculix
	.venv-floors/bin/$(COMPILE)
	.venv-floors/bin/pytest $(or $(ARGS),--numprocesses 2 --dist loadfile)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks.solver $(ARGS)
	$(BIN)/python -m benchmarks.refined
	$(BIN)/python -m benchmarks.load_cases
	$(BIN)/python -m benchmarks.blend

bench-service: .venv/installed-dev
	$(BIN)/python -m benchmarks.service $(ARGS)

bench-queries: .venv/installed-dev
	$(BIN)/python -m benchmarks.queries $(ARGS)

browser: .venv/installed-dev
	@for name in chromium chromium-browser google-chrome google-chrome-stable; do \
		command -v $$name >/dev/null && exit 0; done; \
	{ [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -qq -y chromium; } \
	|| $(BIN)/playwright install chromium \
	|| echo "*** NO CHROMIUM COULD BE HAD, SO THE BROWSER TESTS WILL NOT RUN. Install it. ***" >&2

calculix:
	@command -v ccx >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -qq -y calculix-ccx; } \
	|| echo "*** CalculiX IS MISSING, SO ITS TESTS WILL FAIL: sudo apt-get install calculix-ccx ***" >&2

# Needs uv. Add ARGS=--upgrade for newer versions.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--quiet --no-header --no-annotate --output-file requirements-dev.txt $(ARGS)

.venv/bin/pip:
	@test -n "$(PYTHON)" || { echo "plysweep needs Python 3.11 or later: make PYTHON=/path/to/python" >&2; exit 1; }
	@echo "Making a Python environment in .venv."
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements-dev.txt | .venv/bin/pip
	@echo "Installing plysweep into .venv. This takes a minute or two."
	$(BIN)/python $(INSTALL) --constraint requirements-dev.txt --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python $(INSTALL) --requirement requirements-dev.txt
	@touch $@

# The oldest versions have wheels up to Python 3.12.
.venv-floors/installed: pyproject.toml
	$(or $(call python_below,13),$(PYTHON)) -m venv --clear .venv-floors
	sed -nE 's/^    "([a-z0-9-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' $< > .venv-floors/floors.txt
	.venv-floors/bin/python $(INSTALL) --constraint .venv-floors/floors.txt --editable '.[dev]'
	@touch $@

# The SQLite of RHEL 9 is 3.34. This wheel has it, and a test preloads its library.
.venv-sqlite/installed: | .venv/bin/pip
	$(BIN)/python $(INSTALL) --target .venv-sqlite --upgrade --no-deps --only-binary :all: \
		--python-version 3.8 --platform manylinux1_x86_64 pysqlite3-binary==0.4.5
	@touch $@

# pyNastran needs numpy < 2, which has wheels up to Python 3.12.
.venv-nastran/installed: tests/requirements-nastran.txt
	$(or $(call python_below,13),$(PYTHON)) -m venv .venv-nastran
	.venv-nastran/bin/python $(INSTALL) --requirement $< && touch $@ \
	|| echo "*** pyNastran COULD NOT BE INSTALLED, SO ITS TEST WILL FAIL. Add Python 3.12. ***" >&2
