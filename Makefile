# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(shell find src/kernels -type f)

.PHONY: demo test lint format clean

demo: .venv/built
	$(BIN)/sharp2sat plan examples/grid-12x12.cnf
	$(BIN)/sharp2sat count examples/grid-12x12.cnf

test: .venv/built .venv/test
	$(BIN)/pytest

lint: .venv/built .venv/test .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src/sharp2sat
	@$(BIN)/clang-format --dry-run --Werror $(KERNELS)

format: .venv/lint
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .
	@$(BIN)/clang-format -i $(KERNELS)

clean:
	rm -rf .venv build

.venv/ready:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet 'pip>=25.1' scikit-build-core 'nanobind>=3.1,<4' cmake ninja
	touch $@

# Editable, and with a lasting build folder, so that a change recompiles only what it touches.
.venv/built: .venv/ready pyproject.toml CMakeLists.txt $(KERNELS)
	$(BIN)/pip install --quiet --no-build-isolation -Cbuild-dir=build/kernels --editable .
	touch $@

.venv/test .venv/lint: .venv/ready pyproject.toml
	$(BIN)/pip install --quiet --group $(@F)
	touch $@
