// Package hugepage allocates large buffers that are about to be filled. The
// faults of small pages can cost several times as much as reading a file.
package hugepage

// worthwhile is half a huge page.
const worthwhile = 1 << 20

// Make is make([]byte, n).
func Make(n int) []byte { return Slice[byte](n) }
