// Package txn changes many files below one directory, all or nothing.
//
// [Open] locks the directory and returns a [Tree]. Say that [Tree.Commit] gets two
// changes: a.txt is edited and b.txt is deleted. Each [Change] holds a [Seen], which
// is the file as the planner found it. The commit is a run with these phases:
//
//	phase     file        a.txt                 b.txt              state
//	lay out   layout.go   a step with opEdit    one with opRemove
//	journal   journal.go  both steps are written to the journal    old
//	stage     stage.go    content to T0.new                        old
//	switch    switch.go   swapped with T0.new   renamed to T1.old  mixed
//	clean up  cleanup.go  T0.new is removed     T1.old is removed  new
//
// T0 and T1 stand for temporary names beside the files. A worker takes a batch of
// steps through one phase. Before and after it switches a file, it verifies that
// the file is still as Seen; if not, the error is [ErrChanged].
//
// The state is one byte in the journal, and says which tree is on the disk. The
// syncer makes all earlier work durable before the state changes. No old content
// is destroyed until the state is new, so after an error an undoer can take the
// steps back. The journal is removed last.
//
// If a run dies, its journal stays, and [Tree.Recover] reads the state. With old
// or new it only cleans up. With mixed it first undoes the switch, unless the
// files show that nothing is left to switch (progress.go).
package txn
