# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
KERNELS := $(shell find src/kernels -type f)

.PHONY: demo test test-newest test-oldest test-aarch64 wheel sanitize sanitize-threads benchmark lint format clean

demo: .venv/built
	$(BIN)/sharp2sat plan examples/grid-12x12.cnf
	$(BIN)/sharp2sat count examples/grid-12x12.cnf

test: .venv/built .venv/test
	$(BIN)/pytest

test-newest:
	.ci/newest

test-oldest:
	.ci/oldest

test-aarch64: .venv/ready
	.ci/aarch64

wheel: .venv/ready
	.ci/wheel

sanitize: .venv/built .venv/test
	.ci/sanitize address

sanitize-threads: .venv/built .venv/test
	.ci/sanitize thread

benchmark: .venv/built .venv/benchmark
	$(BIN)/python -m compileall -q src/sharp2sat
	$(BIN)/python benchmarks/race.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/fixed_costs.py
	$(BIN)/python benchmarks/pairs.py
	$(BIN)/python benchmarks/strips.py
	$(BIN)/python benchmarks/circuits.py
	$(BIN)/python benchmarks/rates.py
	$(BIN)/python benchmarks/beyond.py

lint: .venv/built .venv/test .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src/sharp2sat build-support
	$(BIN)/lint-imports
	@$(BIN)/clang-format --dry-run --Werror $(KERNELS)

format: .venv/lint
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .
	@$(BIN)/clang-format -i $(KERNELS)

clean:
	rm -rf .venv build dist

.venv/ready:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet 'pip>=25.1' 'scikit-build-core>=1.0' 'nanobind>=3.1,<4' cmake ninja
	touch $@

# Editable, and with a lasting build folder, so that a change recompiles only what it touches.
.venv/built: .venv/ready pyproject.toml CMakeLists.txt $(KERNELS)
	$(BIN)/pip install --quiet --no-build-isolation -Cbuild-dir=build/kernels --editable .
	$(BIN)/python -m compileall -q src/sharp2sat
	touch $@

.venv/test .venv/lint .venv/benchmark: .venv/ready pyproject.toml
	$(BIN)/pip install --quiet --group $(@F)
	touch $@
