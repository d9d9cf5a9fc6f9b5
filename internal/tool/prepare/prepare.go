// Package prepare holds the stages between the generators and the trainer:
// balance, split and fitpca. Each reads its whole input before it writes.
package prepare

import (
	"github.com/spf13/pflag"

	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
)

// etaFlag is the --eta that every stage here takes; 0 if not given.
type etaFlag int

func (eta *etaFlag) declare(flags *pflag.FlagSet) {
	flags.IntVar((*int)(eta), "eta", 0, "the samples' resolution `ETA`, if the stream does not state it")
}

// open starts a stage.
func (eta etaFlag) open(env *cli.Env) (*stream.Reader, error) {
	if err := cli.CheckRanges(env.Flags, cli.EtaRange); err != nil {
		return nil, err
	}
	if err := env.Promise(); err != nil {
		return nil, err
	}
	return env.Read(stream.Samples)
}

// inherit returns the metadata that a stage passes on, and their eta or 0.
// A PCA is dropped, since each stage changes what it was fitted on.
func (eta etaFlag) inherit(r *stream.Reader) (stream.Meta, int, error) {
	meta := r.Meta().Without(stream.KeyPCA)
	meta.Kind = stream.Samples
	known, err := samples.Eta(meta, int(eta))
	if err != nil {
		return meta, 0, r.Columns().Errorf("%w", err)
	}
	if known != 0 {
		meta = meta.With(stream.KeyEta, known)
	}
	return meta, known, nil
}

// replay writes the spooled batches as edit returns them.
func replay(env *cli.Env, spool *stream.Spool, meta stream.Meta, edit func(*stream.Batch) (*stream.Batch, error)) error {
	meta.History = meta.History.Then(env.Step())
	sink := env.Table(meta)
	err := spool.Each(func(b *stream.Batch) error {
		edited, err := edit(b)
		if err != nil {
			return err
		}
		return sink.Write(edited)
	})
	if err != nil {
		return err
	}
	return sink.Finish()
}
