# `make demo` and `make test` set up .venv first.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/installed
	$(BIN)/rlss train --room bedroom --out demo/run --overwrite
	$(BIN)/rlss evaluate --room bedroom --agent demo/run greedy masked-random --episodes 500 --seed 1
	$(BIN)/rlss generate --room bedroom --agent demo/run --count 24 --seed 2 --out demo/houses
	$(BIN)/rlss generate --room bedroom --agent demo/run --seed 2 --out demo/episode --png --gif
	$(BIN)/rlss validate demo/houses
	$(BIN)/rlss render demo/houses --out demo/sheet.png

# The first line compiles the kernel once, and not in each worker.
test: .venv/installed
	$(BIN)/python -c "import rlss_env; rlss_env.RoomEnv().reset()"
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'RLSS needs Python 3.11. Name one: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
