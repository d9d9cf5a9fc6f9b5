package trainmlp

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unsafe"

	"github.com/zeebo/xxh3"

	"hkappa/internal/format/modelfile"
	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network/mlp"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/optimize"
)

const (
	stateColumn = "state"
	keyRun      = "run"
)

// checkpoint is where a run is saved, if path is set, and which run it is.
type checkpoint struct {
	path     string
	settings optimize.Settings
	data     string
}

// savedRun is a checkpoint's metadata.
type savedRun struct {
	Settings optimize.Settings `json:"settings"`
	Data     string            `json:"data"`
	Curve    optimize.Curve    `json:"curve"`
}

// fingerprint hashes all of the samples that a run depends on.
func fingerprint(set *samples.Set) string {
	hash := xxh3.New()
	fmt.Fprint(hash, *set.Transform, set.Train.Len())
	for _, part := range []samples.Part{set.Train, set.Validation} {
		for _, values := range [][]float32{part.Features, part.Numeric, part.Exact, part.Scale} {
			_, _ = hash.Write(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 4*len(values))) // never fails
		}
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}

func (c checkpoint) save(run *optimize.Run) error {
	if c.path == "" {
		return nil
	}
	meta := stream.Meta{Kind: stream.Checkpoint}.With(keyRun, savedRun{c.settings, c.data, run.Curve})
	return cli.WriteFile(c.path, func(out io.Writer) error {
		return writeWhole(stream.NewWriter(out, meta, false), new(stream.Batch).Add(stateColumn, mlp.Flatten(run.State())))
	})
}

// resume puts a new run where the saved one stopped, if there is one.
func (c checkpoint) resume(env *cli.Env, run *optimize.Run) error {
	if _, err := os.Stat(c.path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	const remedy = "remove it, or name another --checkpoint, to start afresh"
	meta, state, err := modelfile.ReadColumn(stream.FileSource(c.path), stream.Checkpoint, stateColumn)
	var saved savedRun
	if err == nil {
		_, err = meta.Get(keyRun, &saved)
	}
	switch {
	case err != nil:
		return fmt.Errorf("%w; %s", err, remedy)
	case saved.Data != c.data:
		return fmt.Errorf("%s: the checkpoint comes from other data; %s", c.path, remedy)
	case saved.Settings != c.settings:
		return fmt.Errorf("%s: the checkpoint comes from other settings, %+v; %s", c.path, saved.Settings, remedy)
	case len(saved.Curve) == 0 || !mlp.Unflatten(run.State(), state):
		return fmt.Errorf("%s: the checkpoint's state does not fit its settings; %s", c.path, remedy)
	}
	run.Curve = saved.Curve
	env.Notef("resuming after epoch %d", len(run.Curve))
	return nil
}
