// Package apply applies patches: all of a change or nothing, and never twice. It
// refuses a hunk that fits two places equally well.
//
// [Text] patches a string in one call. [Dir] changes a directory, and [Bytes]
// content in memory. All rest on a [Plan], which only reads its tree, and so do
// [Verify] and [VerifyBytes]. [Plan.FS] shows the patched tree without writing it.
//
// [Options.Record] and [Undo] take a run back exactly. [Options.Base] merges three
// ways, and [Refresh] rewrites patch files to fit a tree. A run that is killed may
// leave the tree half changed, until the next one or [Recover] restores it.
//
// All but Text return a [Report], on failure too. A sound patch that does not fit
// gives one or more of [MisfitError]; any other error is trouble.
package apply

// How a patch goes through the package. Take one that edits a/site.conf and
// renames a/run.sh to b/bin/run.sh:
//
//	Patch -> steps -> rounds -> draft -> Plan -> commit
//
//  1. Which file (step.go, level.go). A resolver finds the strip level, and the
//     planner makes a step of each file's diff: "edit site.conf", "move run.sh to
//     bin/run.sh".
//  2. In which order (round.go). Steps that do not build on each other form a
//     round, and all read the tree as it was before it. Here both are in one.
//  3. The edit of one file (content.go). Each step hands its content and its diff
//     to package edit, and keeps the splices and the outcomes.
//  4. The planned tree (enter.go). The round enters its results in an overlay.Tree,
//     which lies over the real one in memory. If bin/run.sh exists already, the
//     move is refused here. That tree and the finished steps are a draft. The
//     planner may make several, to learn which patches are there already
//     (series.go, prefix.go) or where else they would fit (elsewhere.go).
//  5. The Plan (plan.go) is the chosen draft, with backups and rejects added, as a
//     list of txn.Change and a Report. Nothing has been written so far.
//  6. The commit (dir.go) hands that list to package txn.
//
// A run with a record (record.go) first makes a draft that takes the old record out,
// and plans its patches on top of that.
