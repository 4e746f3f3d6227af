// Package lcs finds a long, or a longest, common subsequence of two sequences
// of small integers, called symbols. It is the engine behind myers and hunk.
//
// [Diff] wraps the sequences in a problem, which has a mark for each element.
// To answer a problem is to mark the common subsequence as kept. Each stretch
// without marks is then a [Change]:
//
//	a  1 2 3 4    kept  x . x x    Change{1, 2, 1, 1} deletes the 2
//	b  1 3 4 5    kept  x x x .    Change{4, 4, 3, 4} inserts the 5
//
// Think of a table with a row for each element of a and a column for each of b.
// An answer is a path from corner to corner. Its distance is the number of
// elements that it deletes or inserts, and it is exact if no path has fewer.
// A point on the path cuts the problem into two smaller ones.
//
// A solver takes the first strategy that is cheap enough (choose.go). Its limits
// count work and never time, so the result depends on the input alone.
//
//	solve                     trims equal ends; a reduction drops one-sided symbols
//	 ├─ sparse                few equal pairs: exact
//	 └─ divide
//	     ├─ myers             few edits: finds a split, and divide takes each half
//	     ├─ table             a small table: exact, with one bit for each cell
//	     ├─ hirschberg        a larger table, or minimal: finds a split likewise
//	     └─ approximate       linear time, and perhaps not exact
//	         ├─ anchors       cuts at shared runs, and solve takes each part
//	         └─ windows, or   no such runs: goes from the start, a stretch at
//	            skipAhead     a time, and the best of three tries stands
//
// To find shared runs, each side is boiled down to a list of [Sample], hashes of
// about one run in sixteen. [Align] solves these short lists, and each match is
// an [Anchor]. A cut can be wrong, as inside a block that moved: [Doubts] tells
// so from the [Outcome] of each part, and such parts are solved again as one.
// Package hunk cuts large texts with the same two functions.
package lcs
