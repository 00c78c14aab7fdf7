PYTHON ?= $(shell command -v python3.11 || echo python3)
empty :=
space := $(empty) $(empty)
quoted = '$(subst ','\'',$1)'
# An active conda environment is used if it comes from environment.yml, and never otherwise.
OURS := $(ADGRMODE_CONDA)$(filter %/adgrmode,$(lastword $(CONDA_PREFIX)))
CONDA := $(and $(OURS),$(CONDA_PREFIX))
# The environment's folder, which may have spaces: as the shell spells it, and as make does.
FOLDER := $(if $(CONDA),$(call quoted,$(CONDA)),.venv)
ENVIRONMENT := $(subst $(space),\ ,$(or $(CONDA),.venv))
RUN := $(FOLDER)/bin/python
# Each of these files says that something is installed: the book's needs, or those and the tools.
BOOK_READY := $(ENVIRONMENT)/installed-book
READY := $(ENVIRONMENT)/installed
# An environment that was copied, moved or shared may be installed for another checkout.
HERE := $(shell test -x $(RUN) && grep -qsxF -- "$$(pwd -P)" \
	$(FOLDER)/lib/python*/site-packages/*adgrmode*.pth && echo yes)
PREPARE := $(PYTHON) book/environment.py $(FOLDER)
STUDY := $(RUN) -m book.start adgrmode_book.__main__
# Tests read the published results only, and leave the reader's own store alone.
SEALED := ADGRMODE_OLD_RUNS=0 ADGRMODE_STORE=build/store ADGRMODE_QUIET=1
# These follow nbval on its core, while the other tests have the second.
BOOK_TESTS := tests/book
export PATH := $(or $(CONDA),$(CURDIR)/.venv)/bin:$(PATH)
export PYTHONUTF8 := 1

# Settings on the command line reach Python through the environment, exactly as typed.
TYPED := $(foreach v,$(.VARIABLES),$(if $(filter command line,$(origin $v)),$v))
$(foreach v,$(TYPED),$(eval override $v := $$(value $v))$(eval export $v))
PARAMETERS := $(filter-out NB FRESH OLD_RUNS PYTHON ADGRMODE_%,$(TYPED))
FRESH_FLAG := $(if $(filter-out 0 no false,$(FRESH)),--fresh)
ifneq ($(filter OLD_RUNS,$(TYPED)),)
override ADGRMODE_OLD_RUNS := $(OLD_RUNS)
export ADGRMODE_OLD_RUNS
endif
ifneq ($(PARAMETERS),)
ifeq ($(filter notebook,$(MAKECMDGOALS)),)
$(error Unknown setting: $(PARAMETERS). Notebook parameters go with `make notebook`; see `make help`)
endif
endif

.PHONY: help book pdf notebook lab test lint verify bench bench-protocol bench-quality publish wheel-check lowest-check lock clean elsewhere

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-15s %s\n", $$1, $$2}' Makefile

book: $(BOOK_READY) ## Run every notebook from the cache and build the book; FRESH=1 recomputes all runs, OLD_RUNS=1 none
	@$(STUDY) book --html $(FRESH_FLAG)

pdf: book $(READY)-pdf ## Build the book, and print the replication as one PDF with Chromium
	@$(RUN) -m book.start book.pdf
	@echo "Open book/_build/html/adgrmode.pdf"

notebook: $(BOOK_READY) ## Run and build one chapter with changed parameters: NB=dtlz F=0.7 runs=10 n_obj=3
	@$(STUDY) notebook --html $(FRESH_FLAG) --typed-in=$(call quoted,$(value PWD)) "$$NB" $(PARAMETERS)

lab: $(READY)-lab ## Open the notebooks in JupyterLab
	JUPYTER_PREFER_ENV_PATH=1 $(RUN) -m jupyter lab experiments --config=book/lab.json

test: $(READY) ## Run pytest, and beside it check every notebook's output with nbval
	rm -rf build/store build/nbval
	$(STUDY) graft build/nbval
	{ $(SEALED) $(RUN) -m pytest -q --nbval --nbval-current-env build/nbval; notebooks=$$?; \
	$(SEALED) $(RUN) -m pytest -q $(BOOK_TESTS) && exit $$notebooks; } > build/nbval.log 2>&1 & \
	$(SEALED) $(RUN) -m pytest -q --ignore=$(BOOK_TESTS); tests=$$?; wait $$!; book=$$?; \
	cat build/nbval.log; exit $$((tests || book))

lint: $(READY) ## Run ruff and mypy
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

verify: $(BOOK_READY) ## Recompute a random sample of the published runs, in about a minute
	$(STUDY) verify

bench: $(READY) ## Time the algorithms against pymoo and pygmo, a study's calls and the book's builds, into data/benchmarks
	$(RUN) -m experiments.benchmarks.speed
	$(RUN) -m experiments.benchmarks.overheads
	$(RUN) -m experiments.benchmarks.building

bench-protocol: $(READY) ## Time the paper's whole protocol from an empty cache, into data/benchmarks
	$(RUN) -m experiments.benchmarks.protocol

bench-quality: $(READY) ## Run ad-GrMODE+ again on other libraries' problems, into data/benchmarks
	$(RUN) -m experiments.benchmarks.quality

publish: $(BOOK_READY) ## Make your runs the published ones, and the book's text the expected one
	$(STUDY) publish
	rm -rf build/store
	ADGRMODE_STORE=build/store $(STUDY) book
	ADGRMODE_STORE=build/store $(STUDY) record

wheel-check: $(READY) ## Run the README's example and a comparison from a wheel, outside the checkout
	bash .ci/check-wheel $(RUN)

lowest-check: $(BOOK_READY) ## Run a comparison on the lowest versions that pyproject.toml allows
	bash .ci/check-lowest $(RUN)

lock: ## Resolve the three locks anew from pyproject.toml
	$(PYTHON) -m venv --clear build/lock
	build/lock/bin/pip install -q -e ".[dev]"
	build/lock/bin/pip freeze --exclude-editable \
		| sed "/^pygmo==/s/$$/; sys_platform == 'linux'/" > requirements.lock
	$(PYTHON) -m venv --clear build/lock
	build/lock/bin/pip install -q -c requirements.lock -e ".[book]"
	build/lock/bin/pip freeze --exclude-editable > requirements-book.lock
	build/lock/bin/pip install -q -c requirements.lock -e ".[lab]"
	build/lock/bin/pip freeze --exclude-editable \
		| awk -F == 'NR == FNR {seen[$$1]; next} !($$1 in seen)' requirements-book.lock - > requirements-lab.lock

clean: ## Remove what was built; keeps .venv, your own runs and your own files
	rm -rf book/_build $(addprefix build/,store nbval nbval.log altered lock peers)
	for source in experiments/*.ipynb; do rm -f "book/$${source##*/}"; done
	@rmdir build 2> /dev/null || true

$(BOOK_READY): requirements-book.lock pyproject.toml $(if $(HERE),,elsewhere)
	@$(PREPARE)
	$(RUN) -m pip install -q -r requirements-book.lock
	$(RUN) -m pip install -q --no-deps -e .
	touch $(FOLDER)/installed-book

$(READY): $(BOOK_READY) requirements.lock
	@$(PREPARE)
	$(RUN) -m pip install -q -r requirements.lock
	touch $(FOLDER)/installed

$(READY)-lab: $(BOOK_READY) requirements-lab.lock
	@$(PREPARE)
	$(RUN) -m pip install -q -c requirements.lock -r requirements-lab.lock
	touch $(FOLDER)/installed-lab

$(READY)-pdf: $(BOOK_READY) requirements.lock
	@$(PREPARE)
	$(RUN) -m pip install -q -c requirements.lock playwright
	touch $(FOLDER)/installed-pdf

ifneq ($(CONDA),)
.PHONY: .venv/installed .venv/installed-book
.venv/installed .venv/installed-book:
	CONDA_PREFIX= $(MAKE) $@
endif
