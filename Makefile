# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
# The folder with the real cohorts. Checks that need them are skipped, visibly, without it.
export CSI_DATA ?= $(abspath ../shared/data)
GILLETTE := $(CSI_DATA)/gillette_gdi.csv
MEASURES := $(CSI_DATA)/gillette_measures.csv

.PHONY: demo test lint export outputs docs bench studies

demo: .venv/data.ready
	$(BIN)/csi demo overview --out csi-demo

# A notebook that passed is skipped until something that it uses changes. RUN=all runs everything.
RUN ?= changed
test: .venv/dev.ready
	CSI_TEST=$(RUN) $(BIN)/pytest -q -n auto --dist loadfile $(TESTS)

lint: .venv/dev.ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

export: .venv/dev.ready
	$(BIN)/nbdev_clean
	$(BIN)/nbdev_export
	$(BIN)/python nbs/readme.py
	$(BIN)/python nbs/api.py
	$(BIN)/python nbs/source.py

# Runs the pages whose code changed. PAGES=--all runs them all, and PAGES=nbs/index.ipynb that one.
outputs: .venv/dev.ready
	$(BIN)/python nbs/outputs.py $(PAGES)
	$(BIN)/python nbs/readme.py

docs: .venv/dev.ready
	$(BIN)/python nbs/examples.py
	$(BIN)/sphinx-build -q -W -E -j auto nbs _docs/html

bench: .venv/bench.ready
	$(BIN)/python -c "import pathlib, csi_nbdev.development.benchmarks.run as bench; \
	    bench.run_benchmarks(pathlib.Path('nbs/studies/results'), *'$(PARTS)'.split())"

RUN_STUDY = $(BIN)/python -c "import pathlib, csi_nbdev.development.studies.$$name as study; \
    study.run_$$name(pathlib.Path('csi-studies'), -1)" || exit 1

studies: .venv/dev.ready
	$(BIN)/csi reproduce simulation
	$(BIN)/csi reproduce gait
	test ! -f "$(GILLETTE)" || $(BIN)/csi reproduce gait --data "$(GILLETTE)"
	test ! -f "$(MEASURES)" || $(BIN)/python -c "import pathlib, csi_nbdev.development.studies.auxiliary as study; \
	    study.run_auxiliary(pathlib.Path('$(MEASURES)'), pathlib.Path('csi-studies'), -1)"
	for name in coverage trials censoring clinics follow_up known_courses; do $(RUN_STUDY); done
	test ! -f "$(GILLETTE)" || for name in real_curves real_risks known_subtypes; do $(RUN_STUDY); done
	test ! -f "$(GILLETTE)" || ! command -v Rscript || for name in groups; do $(RUN_STUDY); done

EXTRAS_data := data
EXTRAS_dev := data,formats,dask,dev
EXTRAS_bench := data,bench

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q uv

.venv/%.ready: settings.ini setup.py | $(BIN)/uv
	$(BIN)/uv pip install -q --compile-bytecode --python $(BIN)/python -e ".[$(EXTRAS_$*)]"
	touch $@
