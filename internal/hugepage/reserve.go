package hugepage

import "runtime"

// Reserve has the next n bytes of the heap, whatever they come to hold, lie on huge
// pages. They take no memory before they are used.
func Reserve(n int) {
	advise(make([]byte, n))
	runtime.GC() // Go uses freed addresses before it asks for new ones.
}
