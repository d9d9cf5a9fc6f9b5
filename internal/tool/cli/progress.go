package cli

import (
	"fmt"
	"sync"
	"time"
)

const (
	quietStart       = time.Second // work shorter than this shows nothing
	terminalInterval = 250 * time.Millisecond
	logInterval      = 20 * time.Second
)

// Progress reports long work on standard error: one line that is redrawn on a
// terminal, and a plain line now and then elsewhere. Goroutines may share it.
type Progress struct {
	env      *Env
	unit     string
	total    int
	terminal bool

	lock        sync.Mutex
	done        int
	detail      string
	start, next time.Time
}

// Progress starts counting toward total units, such as "epochs". A total of 0
// is unknown. Defer its Done.
func (e *Env) Progress(unit string, total int) *Progress {
	p := &Progress{env: e, unit: unit, total: total, terminal: isTerminal(e.Stderr), start: time.Now()}
	p.next = p.start.Add(max(quietStart, p.interval()))
	return p
}

func (p *Progress) interval() time.Duration {
	if p.terminal {
		return terminalInterval
	}
	return logInterval
}

// Describe sets a remark, such as the current loss, for later reports.
func (p *Progress) Describe(format string, args ...any) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.detail = "; " + fmt.Sprintf(format, args...)
}

// Add counts finished units.
func (p *Progress) Add(units int) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.done += units
	now := time.Now()
	if p.env.Quiet || now.Before(p.next) {
		return
	}
	p.next = now.Add(p.interval())
	line := []rune(p.env.name + ": " + p.status(now.Sub(p.start)))
	if p.terminal {
		// A line that wraps cannot be redrawn.
		p.env.print(string(line[:min(len(line), terminalWidth(p.env.Stderr)-1)]))
	} else {
		p.env.print(string(line) + "\n")
	}
}

func (p *Progress) status(elapsed time.Duration) string {
	if p.total <= 0 || p.done <= 0 {
		return fmt.Sprintf("%d %s%s", p.done, p.unit, p.detail)
	}
	left := time.Duration(float64(elapsed) * float64(max(0, p.total-p.done)) / float64(p.done))
	return fmt.Sprintf("%d/%d %s (%d%%), %v left%s",
		p.done, p.total, p.unit, 100*p.done/p.total, left.Round(time.Second), p.detail)
}

// Done takes the line off the terminal.
func (p *Progress) Done() { p.env.print("") }
