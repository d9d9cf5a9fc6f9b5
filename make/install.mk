# Installation, and archives that need no Go.

PREFIX ?= /usr/local
PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64

# Our split must not shadow the system's.
installed_name = $(patsubst split,hksplit,$(1))

# Not every shell expands the ~ of PREFIX=~/.local.
install_folder = $(call quote,$(DESTDIR)$(if $(filter ~ ~/%,$(firstword $(PREFIX))),$(subst :~,$(HOME),:$(PREFIX)),$(PREFIX))/bin)

archives := $(PLATFORMS:%=$(BUILD)/dist/hkappa-$(VERSION)-%.tar.gz)

.PHONY: install uninstall dist

install: tools ## copy the tools to PREFIX/bin, split as hksplit
	mkdir -p $(install_folder)
	@$(foreach tool,$(TOOLS),install -m 755 $(BIN)/$(tool) $(install_folder)/$(call installed_name,$(tool));)

uninstall: ## remove them from there
	@$(foreach tool,$(TOOLS),rm -f $(install_folder)/$(call installed_name,$(tool));)

dist: $(archives) ## pack the tools and the docs for each of PLATFORMS, in build/dist

$(archives): unpacked = $(@:.tar.gz=)
$(archives): $(BUILD)/dist/hkappa-$(VERSION)-%.tar.gz: FORCE
	@rm -rf $(unpacked) && mkdir -p $(unpacked)/bin
	GOOS=$(subst -, GOARCH=,$*) $(GO_BUILD) -o $(unpacked)/bin/ ./cmd/...
	@mv $(unpacked)/bin/split $(unpacked)/bin/$(call installed_name,split)
	@cp -R $(wildcard README.md LICENSE CITATION.cff) docs $(unpacked)
	tar -czf $@ -C $(@D) $(notdir $(unpacked))
	@rm -r $(unpacked)
