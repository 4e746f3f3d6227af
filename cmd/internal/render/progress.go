package render

import (
	"fmt"
	"io"
	"time"
)

const (
	// progressDelay keeps quick runs free of flicker.
	progressDelay    = 500 * time.Millisecond
	progressInterval = 100 * time.Millisecond

	eraseLine = "\r\x1b[K"
)

// A Progress is a line on a terminal that tells how far long work has got.
type Progress struct {
	w              io.Writer
	next           time.Time // when it may be drawn again
	shown, stopped bool
}

// NewProgress returns a line for the terminal w. It stays blank at first.
func NewProgress(w io.Writer) *Progress {
	return &Progress{w: w, next: time.Now().Add(progressDelay)}
}

// Show notes that done files out of total are compared.
func (p *Progress) Show(done, total int) {
	if now := time.Now(); !p.stopped && now.After(p.next) {
		fmt.Fprintf(p.w, "%scomparing files: %d%% (%d/%d)", eraseLine, 100*done/max(total, 1), done, total)
		p.next, p.shown = now.Add(progressInterval), true
	}
}

// Stop erases the line for good.
func (p *Progress) Stop() {
	if p.shown {
		fmt.Fprint(p.w, eraseLine)
	}
	p.shown, p.stopped = false, true
}

// GiveWayTo returns a writer that stops p and then writes to w, for output
// that goes to the same terminal.
func (p *Progress) GiveWayTo(w io.Writer) io.Writer { return stopper{p, w} }

type stopper struct {
	progress *Progress
	w        io.Writer
}

func (s stopper) Write(data []byte) (int, error) {
	s.progress.Stop()
	return s.w.Write(data)
}
