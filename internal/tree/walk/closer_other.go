//go:build !linux

package walk

// A batchCloser closes the files that twins have read. On this system it does so at once.
type batchCloser struct{}

// newCloser returns a batchCloser.
func newCloser() *batchCloser { return &batchCloser{} }

// Flush does nothing.
func (*batchCloser) Flush() {}
