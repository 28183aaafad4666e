PYTHON ?= python3
BIN := .venv/bin
# cpu or gpu; and where a CPU build comes from if pip's own index has none.
TORCH ?= cpu
TORCH_INDEX ?=
READY := .venv/ready$(if $(filter gpu,$(TORCH)),-gpu)

.PHONY: demo quick test lint test-slow bench lock

demo: $(READY)
	$(BIN)/damagepath demo --out results/demo

test: lint
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

# For use while editing: no workflow, no real data and no study of many fits.
QUICK := tests/cohort tests/designs tests/files tests/sources tests/mediation/models tests/reads/test_assignment.py \
	tests/reads/test_aligned_files.py tests/reads/test_read_files.py tests/pipeline/test_project.py \
	tests/pipeline/test_settings.py
quick: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow" $(QUICK)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint --configfile config/demo.yaml

# Fresh installs without the lock, the unit tests in one of them, killed runs and a full disk.
test-slow: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile -m slow

# Needs DAMAGEPATH_VALIDATION_DATA; see docs/contributing.md.
bench: $(READY)
	for name in reads function commands fits scaling large_pools rehearsal; do $(BIN)/python -m benchmarks.$$name || exit; done

lock: $(READY)
	$(BIN)/pip freeze --exclude-editable | sed 's/+cpu$$//' > requirements.lock

$(READY): pyproject.toml requirements.lock
	@command -v $(PYTHON) > /dev/null || { echo "damagepath needs Python 3.11 or later, and $(PYTHON) is not found." >&2; exit 1; }
	@$(PYTHON) tools/prerequisites.py
	$(PYTHON) -m venv .venv
	$(BIN)/python tools/install_torch.py $(TORCH) $(if $(TORCH_INDEX),--index '$(TORCH_INDEX)')
	$(BIN)/pip install --quiet --constraint requirements.lock --editable '.[dev]'
	@touch $@
