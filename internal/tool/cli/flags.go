package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"hkappa/internal/format/stream"
)

// A Format is a value of --format, and the extension that implies it.
type Format string

// The formats of every tool that writes a table.
const (
	Arrow Format = "arrow"
	CSV   Format = "csv"
	Text  Format = "text"
)

const maxJobs = 4096

// commonFlags holds the common flags that Env does not keep as given.
type commonFlags struct {
	help, version    bool
	format, compress string
}

func (e *Env) declareCommon() *commonFlags {
	c, flags := new(commonFlags), e.Flags
	flags.SortFlags = false
	flags.SetOutput(e.Stderr)
	if e.tool.Folder {
		flags.StringVarP(&e.OutputPath, "output", "o", "", "write into the folder `DIR`")
	} else {
		flags.StringVarP(&e.OutputPath, "output", "o", "", "write to `FILE` instead of standard output")
		flags.StringVar(&c.format, "format", "", "output `FORMAT`: "+e.formatList()+" (default: by -o, else arrow)")
	}
	flags.StringVar(&c.compress, "compress", "none", "`CODEC` of Arrow output: zstd or none")
	flags.Uint64Var(&e.Seed, "seed", 1, "seed `N` of all random choices")
	flags.IntVarP(&e.Jobs, "jobs", "j", 0, "use `N` cores (default: all)")
	flags.BoolVarP(&e.Quiet, "quiet", "q", false, "print no progress or notes")
	flags.BoolVar(&c.version, "version", false, "print the version")
	flags.BoolVarP(&c.help, "help", "h", false, "print this help")
	return c
}

func (e *Env) formats() []Format { return append([]Format{Arrow, CSV, Text}, e.tool.Formats...) }

func (e *Env) formatList() string {
	var names []string
	for _, format := range e.formats() {
		names = append(names, string(format))
	}
	return strings.Join(names, ", ")
}

func (e *Env) help() string {
	return fmt.Sprintf("Usage: %s\n\n%s\n\nFlags:\n%s\nExample:\n  %s\n",
		strings.TrimSpace(e.name+" [flags] "+e.tool.Args), strings.TrimSpace(e.tool.Summary),
		e.Flags.FlagUsagesWrapped(100), strings.ReplaceAll(strings.TrimSpace(e.tool.Example), "\n", "\n  "))
}

// resolve checks the common flags, and prepares the output.
func (e *Env) resolve(c *commonFlags) error {
	e.Args, e.Compress = e.Flags.Args(), c.compress == "zstd"
	if e.OutputPath == "-" {
		e.OutputPath = ""
	}
	if e.OutputPath != "" || e.tool.Folder {
		e.out.attach(nil)
	}
	switch {
	case e.tool.Args == "" && len(e.Args) > 0:
		return Usagef("unexpected argument %q", e.Args[0])
	case !e.Compress && c.compress != "none":
		return Usagef("--compress must be zstd or none, not %q", c.compress)
	case e.Jobs < 0 || e.Jobs > maxJobs:
		return Usagef("--jobs must be from 1 to %d, not %d", maxJobs, e.Jobs)
	}
	e.Jobs = cmp.Or(e.Jobs, runtime.GOMAXPROCS(0))
	if e.tool.Folder {
		return nil
	}
	if err := e.chooseFormat(Format(strings.ToLower(c.format))); err != nil {
		return err
	}
	if err := e.out.open(e.OutputPath); err != nil {
		return err
	}
	return e.suitTerminal(c.format != "")
}

func (e *Env) chooseFormat(asked Format) error {
	if asked != "" && !slices.Contains(e.formats(), asked) {
		return Usagef("--format must be one of %s, not %q", e.formatList(), asked)
	}
	implied := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(e.OutputPath), ".")))
	misleading := []Format{"npy", "npz", "vti", "vtp", "vtk", "png", "svg", "pdf", "json", "parquet", "feather", "tsv", "xlsx", "gz", "zst"}
	switch {
	case asked != "":
		e.Format = asked
	case slices.Contains(e.formats(), implied):
		e.Format = implied
	case implied == "txt":
		e.Format = Text
	case slices.Contains(misleading, implied):
		return Usagef("cannot write .%s files; the formats are %s (see --format)", implied, e.formatList())
	default:
		e.Format = Arrow
	}
	return nil
}

func (e *Env) suitTerminal(formatAsked bool) error {
	if !e.out.isTerminal() || e.Format == CSV || e.Format == Text {
		return nil
	}
	if formatAsked {
		return Usagef("will not write %s to a terminal; use -o FILE or a pipe", e.Format)
	}
	e.Format, e.abridge = Text, true
	return nil
}

// namesOutput guesses whether arguments that could not be parsed include -o.
func namesOutput(args []string) bool {
	return slices.ContainsFunc(args, func(arg string) bool {
		return strings.HasPrefix(arg, "-o") || strings.HasPrefix(arg, "--output")
	})
}

// Step returns this run's entry for a history, with the flags' values as they
// are now: assign to a flag's variable first to record a resolved default.
// A flag left at an empty or zero default is omitted. Args must not be paths.
func (e *Env) Step(args ...string) stream.Step {
	// These name a path, or do not change the result.
	unrecorded := []string{"output", "format", "compress", "jobs", "quiet", "log", "checkpoint", "plot", "model"}
	step := stream.Step{Tool: e.tool.Name, Version: Version, Args: args, Settings: map[string]string{}}
	e.Flags.VisitAll(func(flag *pflag.Flag) {
		value := flag.Value.String()
		unset := value == flag.DefValue && !flag.Changed && slices.Contains([]string{"", "0", "false", "[]"}, value)
		if unset || slices.Contains(unrecorded, flag.Name) {
			return
		}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		step.Settings[flag.Name] = value
	})
	return step
}

// Shard is the value of --shard I/N. Its zero value is the whole.
type Shard struct{ Index, Count int } // Index counts from 1

// Share returns how many of so many units of work fall to this shard, and the
// k-th of them. Both count from 0.
func (s Shard) Share(units int) (count int, unit func(k int) int) {
	first, stride := max(s.Index-1, 0), max(s.Count, 1)
	if first < units {
		count = (units-first-1)/stride + 1
	}
	return count, func(k int) int { return first + k*stride }
}

// Set implements pflag.Value.
func (s *Shard) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return errors.New("want I/N with I from 1 to N, such as 2/8")
	}
	*s = Shard{index, count}
	return nil
}

// String implements pflag.Value.
func (s *Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Type implements pflag.Value.
func (s *Shard) Type() string { return "I/N" }
