# Each target sets up the environment that it needs.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# What pytest is given, as in: make test TESTS="tests/rewards -x"
TESTS :=
ONE_THREAD := OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
# The tests start many processes, and each would compile all our modules again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bounds wheel lowest examples gpu

# An agent learns to design bedrooms from nothing. Before it has learned, it plays as masked-random does.
DEMO := --task design --room bedroom --catalog real
demo: .venv/installed
	$(BIN)/rlss train $(DEMO) --steps 600000 --out demo/run --overwrite
	$(BIN)/rlss evaluate $(DEMO) --agent demo/run masked-random greedy annealing edition-1 pretrained
	$(BIN)/rlss generate $(DEMO) --agent masked-random --count 12 --seed 2 --format scene --out demo/before
	$(BIN)/rlss generate $(DEMO) --agent demo/run --count 12 --seed 2 --format scene --out demo/after
	$(BIN)/rlss generate $(DEMO) --agent demo/run --seed 2 --format scene --out demo/episode --png --gif
	$(BIN)/rlss validate demo/after
	$(BIN)/rlss render demo/before --out demo/before.png
	$(BIN)/rlss render demo/after --out demo/after.png
	$(BIN)/rlss furnish examples/flat.json --whole --format scene --out demo/home --png
	$(BIN)/rlss convert demo/home --format html --out demo/viewer
	$(BIN)/rlss photograph demo/home --views 1 --out demo/photographs --overwrite
	@echo "The same rooms before and after training are in demo/before.png and demo/after.png, and the curve is demo/run/curve.png."
	@echo "Open the plan demo/home/flat.png, the viewer demo/viewer/flat.html, and the photograph demo/photographs/flat/000.rgb.png."

# The first line compiles the kernel, the designer and navigation side by side, before any test is timed.
test: $(VENV)/installed
	echo DesignEnv RoomEnv PointNavEnv | xargs -n 1 -P 2 env RLSS_CACHE_DIR=$(VENV)/cache $(BIN)/python -c "import rlss_env, sys; getattr(rlss_env, sys.argv[1])().reset()"
	$(ONE_THREAD) $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal $(TESTS)

lint: .venv/installed node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint .
	node_modules/.bin/tsc

# The tests of compiled code again, with every array index checked.
bounds: .venv/installed
	$(ONE_THREAD) NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -m bounds $(TESTS)

# The wheel, the git URL and the extras, in a clean environment outside the checkout.
wheel: .venv/installed
	$(ONE_THREAD) $(BIN)/python scripts/check_wheel.py

# Trains with TorchRL, with RLlib and with a PPO in one file. Each example fails if it does not learn.
examples: .venv-examples/installed
	for example in examples/rl/*.py; do $(ONE_THREAD) .venv-examples/bin/python $$example || exit 1; done
	.venv-examples/bin/pytest -W ignore tests/other_libraries/torchrl_contract.py

# Checks PPO, DQN and the photographs on a GPU, and prints their speed beside the CPU's. It fails without a GPU.
gpu: .venv/installed
	$(BIN)/python benchmarks/gpu.py

# The tests on the lowest versions that pyproject.toml allows. On Linux, that torch brings some 6 GB of CUDA.
lowest:
	NUMBA_CACHE_DIR=$(CURDIR)/.venv-lowest/numba $(MAKE) test VENV=.venv-lowest

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'RLSS needs Python 3.11. Name one: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

node_modules/installed: package.json
	npm install --silent --no-audit --no-fund --no-package-lock
	touch $@

.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(PYTHON) scripts/lowest_versions.py > $(@D)/constraints.txt
	$(@D)/bin/pip install --quiet --constraint $(@D)/constraints.txt --editable ".[dev]"
	touch $@

.venv-examples/installed: pyproject.toml constraints.txt examples/rl/requirements.txt
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --constraint constraints.txt --editable . pytest -r examples/rl/requirements.txt
	touch $@

# For benchmarks/procthor_peer.py. procthor imports all of these, and declares none.
.venv-procthor/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet procthor==0.0.1.dev2 ai2thor==5.0.0 attrs pandas shapely networkx python-fcl "moviepy<2"
	touch $@
