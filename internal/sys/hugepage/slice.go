package hugepage

import "unsafe"

// Slice is make([]T, n).
func Slice[T any](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(s[0])); allowed && size >= worthwhile {
		// The advice needs the address and the size; the bytes are not touched.
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}

// Resize returns n elements: those of buf if it has room, and else new ones.
func Resize[T any](buf []T, n int) []T {
	if n > cap(buf) {
		buf = Slice[T](max(n, 2*cap(buf)))
	}
	return buf[:n]
}
