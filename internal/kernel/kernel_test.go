package kernel

import (
	"strings"
	"testing"
)

func TestUse(t *testing.T) {
	with(vector, func() {
		for _, name := range Available() {
			if err := Use(name); err != nil || Current() != name {
				t.Errorf("Use(%q) gave %v and %q", name, err, Current())
			}
		}
		if err := Use("abacus"); err == nil || !strings.Contains(err.Error(), Plain) || Current() != Plain {
			t.Errorf("an unknown set gave %v and %q", err, Current())
		}
	})
}
