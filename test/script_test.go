package test

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestScripts runs the scenarios in testdata, which have three commands of ours:
//
//	sh SCRIPT             bash must succeed
//	exits STATUS SCRIPT   bash must end with that status
//	require PROGRAM       skip without it
func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"sh":      func(ts *testscript.TestScript, _ bool, args []string) { exits(ts, "0", args) },
			"exits":   func(ts *testscript.TestScript, _ bool, args []string) { exits(ts, args[0], args[1:]) },
			"require": func(ts *testscript.TestScript, _ bool, args []string) { require(ts.Value(t).(testscript.T), args[0]) },
		},
		Setup: func(env *testscript.Env) error {
			env.Values[t] = env.T()
			env.Setenv("CHECKOUT", os.Getenv("CHECKOUT"))
			env.Setenv("FIXTURES", os.Getenv("FIXTURES"))
			return nil
		},
	})
}

func exits(ts *testscript.TestScript, status string, script []string) {
	o := shell(ts.MkAbs("."), strings.Join(script, " "))
	_, err := io.WriteString(ts.Stdout(), o.stdout)
	ts.Check(err)
	fmt.Fprint(ts.Stderr(), o.stderr)
	if strconv.Itoa(o.status) != status {
		ts.Fatalf("exit status %d, want %s", o.status, status)
	}
}
