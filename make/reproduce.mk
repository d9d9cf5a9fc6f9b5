# The paper's results beside ours. docs/reproduce.md is the manual.

TRAIN :=
REPORT := $(BUILD)/report

report_models := $(if $(filter-out 0,$(TRAIN)),$(MODELS),$(EMBEDDED))
our_models := $(addprefix $(report_models)/,$(filter-out paper%,$(notdir $(model_files))))
paper_etas := 6 7 8 9 10 11
report_etas := $(filter $(ETAS),$(paper_etas))

ifneq ($(filter reproduce,$(MAKECMDGOALS)),)
ifneq ($(filter-out $(paper_etas),$(or $(strip $(ETAS)),none)),)
$(error ETAS must list some of $(paper_etas), not "$(ETAS)")
endif
ifneq ($(filter-out 0 1,$(TRAIN)),)
$(error TRAIN must be 0 or 1, not "$(TRAIN)")
endif
endif

.PHONY: reproduce images

reproduce: $(REPORT)/index.html ## set our results beside the paper's, in build/report/; TRAIN=1 retrains first
	@echo "Open $<"

reporter := $(BUILD)/scripts/report
$(reporter): FORCE
	@mkdir -p $(@D) $(BUILD)/link
	$(GO_BUILD) -o $(BUILD)/link/report ./scripts/report
	@$(call replace,$(BUILD)/link/report,$@)

surveys := $(paper_etas:%=$(REPORT)/survey%.json)
$(surveys): settings = --models $(report_models)
$(surveys): $(REPORT)/survey%.json: $(DATA)/sines.arrows $(DATA)/sines-balanced.arrows $(DATA)/circles%.arrows \
		$(DATA)/samples%.arrows $(report_models)/paper%.arrows $(REPORT)/survey%.json.settings \
		scripts/report/survey.go | $(reporter)
	$(reporter) survey $(settings) --eta $* --data $(DATA) -o $(@D)

# The roses are timed here, when no other job is left to disturb them.
$(REPORT)/index.html: settings = --models $(report_models) $(report_etas:%=--eta %)
$(REPORT)/index.html: %: %.settings $(report_etas:%=$(REPORT)/survey%.json) $(our_models) $(reporter)
	$(reporter) page $(settings) -o $(@D)

images: $(reporter) ## redraw docs/images/ with the embedded models
	$(reporter) cover --models $(EMBEDDED) -o docs/images
	$(reporter) currents -o docs/images
