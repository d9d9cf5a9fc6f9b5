package cli

import (
	"strconv"

	"github.com/spf13/pflag"
)

// A Range is the values that a numeric flag may be given.
type Range struct {
	Flag        string
	Least, Most float64
}

// The ranges of flags that several tools have.
var (
	EtaRange   = Range{"eta", 1, 20}
	StepsRange = Range{"steps", 0, 1e6}
	BandRange  = Range{"band", 0, 1e5}
)

// CheckRanges returns a usage error for the first flag that is set outside its range.
func CheckRanges(flags *pflag.FlagSet, ranges ...Range) error {
	for _, r := range ranges {
		flag := flags.Lookup(r.Flag)
		if value, _ := strconv.ParseFloat(flag.Value.String(), 64); flag.Changed && !(value >= r.Least && value <= r.Most) {
			return Usagef("--%s must be from %.8g to %.8g, not %s", r.Flag, r.Least, r.Most, flag.Value)
		}
	}
	return nil
}
