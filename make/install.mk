# Installation, and archives that need no Go.

PREFIX ?= /usr/local
PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64

# Our split must not shadow the system's.
installed_name = $(patsubst split,hksplit,$(1))

# Not every shell expands the ~ of PREFIX=~/.local.
install_root = $(call quote,$(DESTDIR)$(if $(filter ~ ~/%,$(firstword $(PREFIX))),$(subst :~,$(HOME),:$(PREFIX)),$(PREFIX)))
install_folder = $(install_root)/bin

# The library needs a C compiler, so it is installed only once it has been asked for.
with_library := $(or $(filter lib,$(MAKECMDGOALS)),$(wildcard $(BUILD)/lib/libhkappa.a))

python = $(call quote,$(PYTHON))

archives := $(PLATFORMS:%=$(BUILD)/dist/hkappa-$(VERSION)-%.tar.gz)

.PHONY: install uninstall dist wheel

install: tools $(if $(with_library),lib) ## copy the tools to PREFIX/bin, split as hksplit, and the library if it is built
	mkdir -p $(install_folder)
	@$(foreach tool,$(TOOLS),install -m 755 $(BIN)/$(tool) $(install_folder)/$(call installed_name,$(tool));)
ifneq ($(with_library),)
	@$(foreach file,$(library_files),mkdir -p $(install_root)/$(dir $(file)); install -m 644 $(BUILD)/$(file) $(install_root)/$(file);)
	@chmod 755 $(install_root)/lib/$(shared_name)
	ln -sf $(shared_name) $(install_root)/lib/$(linked_name)
else
	@echo 'For the C and Fortran library too, run `make lib install`.'
endif

uninstall: ## remove them from there
	@$(foreach tool,$(TOOLS),rm -f $(install_folder)/$(call installed_name,$(tool));)
	@rm -f $(foreach file,$(library_files) lib/$(linked_name),$(install_root)/$(file))
	@rmdir $(install_root)/lib/cmake/hkappa 2>/dev/null || true

dist: $(archives) ## pack the tools and the docs for each of PLATFORMS, and this machine's wheel, in build/dist
	@$(MAKE) --no-print-directory wheel || echo "The archives are made, but no wheel: that needs a C compiler, and Python with pip." >&2

# pip fetches the tools that pack a wheel, unless Python has them.
wheel: ## pack the Python package for this machine's platform, in build/dist
	isolation=$$($(python) -c 'import setuptools, wheel' 2>/dev/null && echo --no-build-isolation || true); \
	HKAPPA_VERSION=$(call quote,$(VERSION)) HKAPPA_BUILD=$(BUILD) $(python) -m pip wheel --quiet --no-deps $$isolation --wheel-dir $(BUILD)/dist .

$(archives): unpacked = $(@:.tar.gz=)
$(archives): $(BUILD)/dist/hkappa-$(VERSION)-%.tar.gz: FORCE
	@rm -rf $(unpacked) && mkdir -p $(unpacked)/bin
	GOOS=$(subst -, GOARCH=,$*) $(GO_BUILD) -o $(unpacked)/bin/ ./cmd/...
	@mv $(unpacked)/bin/split $(unpacked)/bin/$(call installed_name,split)
	@cp -R $(wildcard README.md LICENSE CITATION.cff) docs $(unpacked)
	tar -czf $@ -C $(@D) $(notdir $(unpacked))
	@rm -r $(unpacked)
