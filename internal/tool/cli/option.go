package cli

import (
	"regexp"
	"strings"
)

// The layers below know no flags. They name an option as `level=0.5` or `array=`.
var namedOption = regexp.MustCompile("`([a-z-]+)=([^`]*)`")

// asFlags spells the options in a message as this tool's flags.
func (e *Env) asFlags(message string) string {
	return namedOption.ReplaceAllStringFunc(message, func(option string) string {
		parts := namedOption.FindStringSubmatch(option)
		if e.Flags == nil || e.Flags.Lookup(parts[1]) == nil {
			return option
		}
		return strings.TrimSpace("--" + parts[1] + " " + parts[2])
	})
}
