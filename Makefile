PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FIND_CHROMIUM := command -v chromium || command -v chromium-browser || command -v google-chrome

# Many tests start Python anew, and without bytecode each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all test-lowest lint browser debian-chromium bench clean

demo: $(VENV)/.installed
	$(BIN)/poql query examples/loans.csv \
	  "('DC' isC = 2 OR ('DC' isC = 1 AND 'CRR' isDF 'DC')) AND NOT('DC' isDF 'DM')"

test test-all:
	$(MAKE) --jobs=2 --no-print-directory browser lint
	$(BIN)/pytest -n 2 $(if $(findstring all,$@),--all)

# The tests once more, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	mkdir -p build
	sed -nE 's/.*"([a-z0-9-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > build/lowest.txt
	$(MAKE) browser VENV=build/lowest PINS="--constraint build/lowest.txt"
	build/lowest/bin/pytest -n 2

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict translator

# The explorer's tests need Chromium: one on the PATH, Debian's, or else Playwright's own.
browser: debian-chromium $(VENV)/.installed-dev
	@$(FIND_CHROMIUM) || $(BIN)/playwright install chromium

# A target of its own, so that it downloads while pip does.
debian-chromium:
	@if ! { $(FIND_CHROMIUM); } >/dev/null && [ "$$(id -u)" = 0 ] && grep -qsx ID=debian /etc/os-release; \
	  then apt-get update -qq && apt-get install -y -qq chromium || true; fi

bench: $(VENV)/.installed-dev
	$(BIN)/python tests/benchmarks/peers.py $(if $(CORTADO),--cortado $(CORTADO)) \
	  $(if $(R4PM),--r4pm $(R4PM))

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile $(PINS) --editable '.[dev]'
	touch $@ $(VENV)/.installed
