package cli

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// markPatience bounds the wait to leave a failure mark in a pipe that is full.
const markPatience = 200 * time.Millisecond

func watchSignals() <-chan os.Signal {
	// A closed pipe then arrives as a write error, and files are cleaned up.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	return signals
}

// awaitSignal cleans up, then dies of the signal so that shells and make stop.
func (e *Env) awaitSignal(signals <-chan os.Signal) {
	received := (<-signals).(syscall.Signal)
	abandonFiles()
	marked := make(chan struct{})
	go func() {
		e.out.Lock() // kept, so that nothing follows the mark
		e.out.mark(e.name)
		close(marked)
	}()
	select {
	case <-marked:
	case <-time.After(markPatience):
	}
	if received != syscall.SIGQUIT { // for which Go would print its stacks
		signal.Reset(received)
		_ = syscall.Kill(os.Getpid(), received)
		time.Sleep(time.Second)
	}
	os.Exit(128 + int(received))
}
