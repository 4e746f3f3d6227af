package hugepage

import "syscall"

func advise(buf []byte) {
	_ = syscall.Madvise(buf, syscall.MADV_HUGEPAGE) // It is only a hint.
}
