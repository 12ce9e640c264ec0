# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
KERNELS := $(shell find src/kernels -type f)

.PHONY: demo test test-newest test-aarch64 wheel sanitize benchmark lint format clean

demo: .venv/built
	$(BIN)/sharp2sat plan examples/grid-12x12.cnf
	$(BIN)/sharp2sat count examples/grid-12x12.cnf

test: .venv/built .venv/test
	$(BIN)/pytest

test-newest:
	.ci/newest

test-aarch64: .venv/ready
	.ci/aarch64

wheel: .venv/ready
	.ci/wheel

# The kernels' tests under the address and undefined-behaviour sanitizers. It needs GCC on Linux.
SANITIZED := $(CURDIR)/build/sanitized
sanitize: .venv/ready .venv/test
	$(BIN)/pip install --quiet --no-build-isolation --no-deps --upgrade --target $(SANITIZED)/site \
		-Cbuild-dir=$(SANITIZED)/kernels -Ccmake.define.SHARP2SAT_SANITIZE=ON .
	printf '%s\n' tests/engines \
		"tests/planner/test_heuristics.py tests/simplify tests/files/test_read_cnf.py tests/questions/test_answers.py" | \
	xargs -P 2 -L 1 env PYTHONPATH=$(SANITIZED)/site:$$($(BIN)/python -c "import site; print(site.getsitepackages()[0])") \
		LD_PRELOAD="$$(g++ -print-file-name=libasan.so) $$(g++ -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 $(BIN)/python -S -m pytest -q --capture=sys -p no:cacheprovider \
		-k "not long_formulas and not beyond and not cut_to_fit"

benchmark: .venv/built .venv/benchmark
	$(BIN)/python -m compileall -q src/sharp2sat
	$(BIN)/python benchmarks/race.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/beyond.py

lint: .venv/built .venv/test .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src/sharp2sat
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
	$(BIN)/pip install --quiet 'pip>=25.1' scikit-build-core 'nanobind>=3.1,<4' cmake ninja
	touch $@

# Editable, and with a lasting build folder, so that a change recompiles only what it touches.
.venv/built: .venv/ready pyproject.toml CMakeLists.txt $(KERNELS)
	$(BIN)/pip install --quiet --no-build-isolation -Cbuild-dir=build/kernels --editable .
	$(BIN)/python -m compileall -q src/sharp2sat
	touch $@

.venv/test .venv/lint .venv/benchmark: .venv/ready pyproject.toml
	$(BIN)/pip install --quiet --group $(@F)
	touch $@
