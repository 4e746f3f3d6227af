//go:build !unix

package walk

// twins has no quick way to compare files on this system.
type twins struct{}

// openTwins returns twins that are never sure.
func openTwins(_, _ DirFS, _ string, _, _ []byte, _ *batchCloser) *twins { return &twins{} }

// Alike reports false, which leaves the comparing to the caller.
func (*twins) Alike(string) bool { return false }

// Close does nothing.
func (*twins) Close() {}
