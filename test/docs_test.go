package test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func pages(t *testing.T) []string {
	readme, err := filepath.Glob("../*.md")
	must(t, err)
	docs, err := filepath.Glob("../docs/*.md")
	must(t, err)
	return append(readme, docs...)
}

var shellBlock = regexp.MustCompile("(?ms)^```sh\n(.*?)^```")

// A page's commands may count on the checkout, the installed tools and phi.npy.
// Targets of make are slow, so a dry run stands for them.
const pagePreamble = `
genshape circle --eta 6 --distance -o phi.npy
make() { command make VERSION=` + version + ` ${1:+--dry-run} "$@"; }
set -x
`

// TestDocsCommands runs the blocks marked sh, a page at a time. Mark commands
// that are slow, or need a reader's own files, as console.
func TestDocsCommands(t *testing.T) {
	original, ran := list(t, checkout), 0
	for _, page := range pages(t) {
		var script string
		for _, block := range shellBlock.FindAllSubmatch(read(t, page), -1) {
			script += string(block[1])
		}
		if script == "" {
			continue
		}
		ran++
		t.Run(filepath.Base(page), func(t *testing.T) {
			if strings.Contains(script, "node ") {
				require(t, "node")
			}
			succeed(t, checkout, pagePreamble+script)
		})
		for _, name := range list(t, checkout) {
			if !slices.Contains(original, name) {
				must(t, os.RemoveAll(filepath.Join(checkout, name)))
			}
		}
	}
	if ran == 0 {
		t.Error("no page has a block marked sh")
	}
}

func TestEveryFlagAndTargetIsDocumented(t *testing.T) {
	t.Parallel()
	var docs string
	for _, page := range pages(t) {
		docs += string(read(t, page))
	}
	check := func(command, pattern, before string) {
		for _, name := range regexp.MustCompile(pattern).FindAllStringSubmatch(succeed(t, checkout, command), -1) {
			if !regexp.MustCompile(before + name[1] + "[ `]").MatchString(docs) {
				t.Errorf("no page mentions %s%s, from %s", before, name[1], command)
			}
		}
	}
	for _, tool := range installedTools(t) {
		check(tool+" --help", `(?m)^  (?:-\w,|   ) --([\w-]+)`, "--")
	}
	check("make help", `(?m)^  ([\w-]+)`, "make ")
}
