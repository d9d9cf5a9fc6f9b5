// Package arrowcat is the work of arrowcat: it merges, converts and summarises
// streams of any kind.
package arrowcat

import (
	"github.com/spf13/pflag"

	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
)

// Cat declares the flags of arrowcat, and returns its work.
func Cat(flags *pflag.FlagSet) func(*cli.Env) error {
	info := flags.Bool("info", false, "print a summary: kind, version, rows, columns with their ranges, and history")
	return func(env *cli.Env) error {
		if *info && flags.Changed("format") && env.Format != cli.Text {
			return cli.Usagef("--info writes text, not %s", env.Format)
		}
		if !*info {
			if err := env.Promise(); err != nil {
				return err
			}
		}
		r, err := env.Read(stream.Any)
		if err != nil {
			return err
		}
		defer r.Close()
		switch {
		case *info:
			return summarize(env.Output(), r)
		case env.Format == cli.Arrow:
			return merge(env, r)
		}
		return copyTable(env.Table(stream.Meta{}), r.Columns(), r.Each)
	}
}

// merge reads everything first, because the one history is written first.
// It adds no step of its own, since it changes no row.
func merge(env *cli.Env, r *stream.Reader) error {
	spool, err := r.Spool(func(*stream.Batch) error { return nil })
	if err != nil {
		return err
	}
	defer spool.Close()
	return copyTable(env.Table(r.Meta()), r.Columns(), spool.Each)
}

func copyTable(sink cli.Sink, columns *stream.Batch, each func(func(*stream.Batch) error) error) error {
	if err := sink.Write(columns); err != nil {
		return err
	}
	if err := each(sink.Write); err != nil {
		return err
	}
	return sink.Finish()
}
