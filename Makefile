# An activated conda environment made from environment.yml is used as it is; otherwise .venv is built.
PYTHON ?= python3
ifeq ($(notdir $(CONDA_DEFAULT_ENV)),grid-aggregation)
BIN := $(CONDA_PREFIX)/bin
READY :=
else
BIN := .venv/bin
READY := .venv/.ready
endif
INSTALL := .venv/bin/python -m pip install --quiet
CLI := "$(BIN)/python" -m grid_aggregation

.PHONY: figures observed refit lint quick test lab bench docs

figures: $(READY)  ## Run the notebooks on the embedded data; rewrite them and figures/. ARGS="--weather FILE --set phi=0.05" runs apart
	$(CLI) figures $(ARGS)

observed: $(READY)  ## The same on real data, into figures/observed/; DATA=folder skips the downloads
	$(CLI) observed $(if $(DATA),--data "$(DATA)") $(ARGS)

refit: $(READY)  ## Fit the synthetic data again to the real data
	$(CLI) refit $(if $(DATA),--data "$(DATA)")

lint: $(READY)  ## Ruff, on the code, the tests and the notebooks
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .

quick: lint  ## Lint, and the unit tests: all that are not marked slow
	"$(BIN)/python" -m pytest -q -n 2 -m "not slow"

test: lint  ## Lint, types, all tests, the site (in Chromium, if there is one), and the notebooks' outputs
	"$(BIN)/mypy"
	"$(BIN)/python" -m pytest -q -n 2
	$(CLI) docs
	"$(BIN)/python" -m pytest -q -n 2 --dist loadscope --nbval --nbval-current-env notebooks

bench: $(READY)  ## Speed and memory; DATA=folder measures on real data, ARGS names some of the benchmarks
	"$(BIN)/python" -m benchmarks $(if $(DATA),--data "$(DATA)") $(ARGS)

docs: $(READY)  ## The book as a static site, in build/site
	$(CLI) docs

lab: $(READY)  ## Open the notebooks in JupyterLab. Its root is the project's, so that their links to docs/ work
	"$(BIN)/jupyter" lab --LabApp.default_url=/lab/tree/notebooks --LabApp.app_settings_dir=.jupyterlab

.venv/.ready: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@if $(INSTALL) --requirement requirements.lock; then $(INSTALL) --no-deps --editable .; else \
	  echo "requirements.lock cannot be installed here, so the ranges in pyproject.toml are used." \
	    "Printed digits may differ from the committed ones." >&2; \
	  $(INSTALL) --editable ".[dask,docs,test]"; fi
	touch $@
