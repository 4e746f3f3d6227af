package hugepage

import (
	"syscall"
	"unsafe"
)

// advise covers every huge page that buf touches. The rest of those pages is
// heap too, and the advice changes no content.
func advise(buf []byte) {
	const page = 2 << 20
	first := uintptr(unsafe.Pointer(unsafe.SliceData(buf)))
	start, end := first&^(page-1), (first+uintptr(len(buf))+page-1)&^(page-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE) // It is only a hint.
}
