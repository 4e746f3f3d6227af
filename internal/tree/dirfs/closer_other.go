//go:build !linux

package dirfs

// A Closer closes the files that Twins have read. On this system it does so at once.
type Closer struct{}

// NewCloser returns a Closer.
func NewCloser() *Closer { return &Closer{} }

// Flush does nothing.
func (*Closer) Flush() {}
