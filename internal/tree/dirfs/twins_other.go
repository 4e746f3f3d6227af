//go:build !unix

package dirfs

// Twins has no quick way to compare files on this system.
type Twins struct{}

// OpenTwins returns Twins that are never sure.
func OpenTwins(_, _ FS, _ string, _, _ []byte, _ *Closer) *Twins { return &Twins{} }

// Alike reports false, which leaves the comparing to the caller.
func (*Twins) Alike(string) bool { return false }

// Close does nothing.
func (*Twins) Close() {}
