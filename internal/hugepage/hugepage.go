// Package hugepage allocates large buffers that are about to be filled. The
// faults of small pages can cost several times as much as reading a file.
package hugepage

// worthwhile is two huge pages, so that at least one lies whole in the buffer.
const worthwhile = 4 << 20

// Make is make([]byte, n).
func Make(n int) []byte {
	buf := make([]byte, n)
	if n >= worthwhile {
		advise(buf)
	}
	return buf
}
