# A front for the CMake presets. Each target first installs the packages that it lacks;
# INSTALL=no only lists them. CMAKE_FLAGS goes to cmake, and ARGS to the command that is run.
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
OUT ?= out/conformance
SETUP = scripts/setup $(if $(filter no,$(INSTALL)),--no-install)
# Worked out only when it is used, which is after the workers are built.
# It is recorded with Debian's peers, whose updates should not fail a check of Dervish.
OWN_BASELINE = $(addprefix --baseline ,$(shell scripts/baseline)) \
  $(if $(filter --under-test --under-test=%,$(ARGS)),,--under-test dervish)
BASELINE_FLAG = $(if $(filter --baseline --baseline=% --against --against=%,$(ARGS)),,$(OWN_BASELINE))

.PHONY: all mutator conformance peers test fuzz bench lint install package clean
.NOTPARALLEL:

all:
	@$(SETUP) build
	@cmake --preset release --log-level=WARNING -DDERVISH_TESTS=OFF $(CMAKE_FLAGS) >/dev/null
	cmake --build --preset release -j $(JOBS) --target dervish_cli

mutator: all
	cmake --build --preset release -j $(JOBS) --target dervish_mutator

conformance: all
	build/dervish conformance $(BASELINE_FLAG) --out $(OUT) $(ARGS)

peers:
	@$(SETUP) build peers
	$(MAKE) all
	build/dervish conformance --peer all --out $(OUT) $(ARGS)

test:
	@$(SETUP) build test
	@cmake --preset release --log-level=WARNING -DDERVISH_TESTS=ON $(CMAKE_FLAGS) >/dev/null
	cmake --build --preset release -j $(JOBS)
	ctest --preset release -j $(JOBS)

fuzz:
	$(if $(filter no,$(INSTALL)),DERVISH_INSTALL=no )scripts/fuzz --jobs $(JOBS) $(if $(ENGINE),--engine $(ENGINE)) \
	  $(if $(TARGETS),--targets "$(TARGETS)") $(if $(TIME),--time $(TIME)) $(ARGS)

bench:
	@$(SETUP) build bench
	@cmake --preset release --log-level=WARNING -DDERVISH_BENCH=ON $(CMAKE_FLAGS) >/dev/null
	cmake --build --preset release -j $(JOBS) --target dervish_cli dervish_benchmarks
	scripts/bench $(ARGS) $(if $(SUITE),"$(SUITE)")

lint:
	@$(SETUP) build test peers lint bench
	scripts/lint

install: all mutator
	cmake --install build $(if $(PREFIX),--prefix $(PREFIX))

package: all mutator
	@$(SETUP) package
	cpack --config build/CPackConfig.cmake -B build

clean:
	rm -rf build build-*/
