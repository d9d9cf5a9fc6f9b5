# `make help` lists the targets, and docs/tools.md the variables.

# The options are part of SHELL because make 3.81 has no .SHELLFLAGS.
SHELL := bash -e -o pipefail
MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

BIN := bin
BUILD := build
GO ?= go
VERSION := $(shell test -e .git && git describe --tags --always --dirty 2>/dev/null || echo dev)
TOOLS := $(notdir $(wildcard cmd/*))
GO_BUILD = $(GO) build -trimpath -buildvcs=false -ldflags '-s -w -X hkappa/internal/tool/cli.Version=$(VERSION)'
export CGO_ENABLED := 0

# $(call quote,TEXT) is TEXT as one word of the shell.
quote = '$(subst ','\'',$(1))'

# $(call replace,FROM,TO) copies a file in one step, and only if it differs.
replace = cmp -s $(1) $(2) || { cp $(1) $(2).tmp && mv -f $(2).tmp $(2); }

.PHONY: all tools test help clean FORCE

all: $(BIN)/rosebench ## build the tools, and print each method's errors on the steep rose
	$(BIN)/rosebench --eta 7 --format text </dev/null

# go build renews the date of a program that is up to date, so it builds elsewhere.
tools: ## build the tools into bin/
	@mkdir -p $(BIN) $(BUILD)/link
	$(GO_BUILD) -o $(BUILD)/link/ ./cmd/...
	@for tool in $(TOOLS); do $(call replace,$(BUILD)/link/$$tool,$(BIN)/$$tool); done

$(TOOLS:%=$(BIN)/%): tools
	@:

# A product FILE that sets the variable `settings`, and has FILE.settings as a
# prerequisite, is made again when the value changes.
%.settings: FORCE
	@mkdir -p $(@D)
	@text=$(call quote,$(strip $(settings))); cmp -s - $@ <<<"$$text" || cat >$@ <<<"$$text"

HKAPPA_REFERENCE ?= $(abspath $(wildcard ../shared/reference))
export HKAPPA_REFERENCE

example_packages := examples/jitter/node_modules/.package-lock.json

# Go's cache of test results cannot see the programs that test/ builds and runs.
test: $(if $(shell command -v npm),$(example_packages)) ## run all the tests
	$(GO) test -trimpath -count=1 $(TEST_FLAGS) ./...

$(example_packages): examples/jitter/package-lock.json
	cd $(<D) && npm ci --no-audit --no-fund || echo "The test of $(<D) will be skipped." >&2

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-12s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

clean: ## remove the tools and all products, trained models included
	rm -rf $(BIN) $(BUILD)

include $(sort $(wildcard make/*.mk))
