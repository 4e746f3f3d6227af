// Package myers compares sequences of any type, and knows nothing of lines or
// files.
//
// [Diff] is fast on every input and nearly always gives a shortest [Script];
// [Minimal] always does, however long that takes. [DiffBy] and [DiffFunc] take
// the caller's own key or equality. [Distance], [LCS], [Levenshtein] and [Align]
// measure a difference. Results are the same on every machine.
package myers

import (
	"context"

	"github.com/mkpatch/mkpatch/internal/engine/lcs"
)

// Diff returns a script that turns old into new, in nearly linear time.
//
// The script is a shortest one if the two have at most 16,384 elements between
// them, not counting their shared ends and the elements that only one has. Past
// that it may be longer, where there are thousands of edits.
//
// Diff panics if either side differs over more than 2,147,483,646 elements.
func Diff[T comparable](old, new []T) Script {
	script, err := diff(context.Background(), old, new, false)
	if err != nil {
		panic(err)
	}
	return script
}

// Minimal returns a shortest script that turns old into new. It needs linear
// memory, and for n elements and d edits on the order of n*d/64 steps at worst.
// It fails if ctx ends, and where [Diff] would panic.
func Minimal[T comparable](ctx context.Context, old, new []T) (Script, error) {
	return diff(ctx, old, new, true)
}

func diff[T comparable](ctx context.Context, old, new []T, minimal bool) (Script, error) {
	// Comparing the ends is much cheaper than interning them.
	head, tail := sharedEnds(old, new)
	a, b, symbols := intern(old[head:len(old)-tail], new[head:len(new)-tail])
	changes, err := lcs.Diff(ctx, a, b, symbols, minimal)
	if err != nil {
		return nil, err
	}
	for i, c := range changes {
		changes[i] = lcs.Change{A0: head + c.A0, A1: head + c.A1, B0: head + c.B0, B1: head + c.B1}
	}
	return scriptOf(changes, len(old), len(new)), nil
}

// sharedEnds counts the elements that a and b both start with, and those of the
// rest that both end with.
func sharedEnds[T comparable](a, b []T) (head, tail int) {
	limit := min(len(a), len(b))
	for head < limit && a[head] == b[head] {
		head++
	}
	for head+tail < limit && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return head, tail
}

// intern numbers the distinct elements from 0 to symbols-1.
func intern[T comparable](old, new []T) (a, b []int32, symbols int) {
	ids := make(map[T]int32)
	number := func(elems []T) []int32 {
		out := make([]int32, len(elems))
		for i, e := range elems {
			id, ok := ids[e]
			if !ok {
				id = int32(len(ids))
				ids[e] = id
			}
			out[i] = id
		}
		return out
	}
	a, b = number(old), number(new)
	return a, b, len(ids)
}

// scriptOf spells out the changes between sequences of n and m elements.
func scriptOf(changes []lcs.Change, n, m int) Script {
	var script Script
	x, y := 0, 0
	add := func(op Op, toX, toY int) {
		if toX > x || toY > y {
			script = append(script, Edit{Op: op, OldStart: x, OldEnd: toX, NewStart: y, NewEnd: toY})
			x, y = toX, toY
		}
	}
	for _, c := range changes {
		add(Equal, c.A0, c.B0)
		add(Delete, c.A1, c.B0)
		add(Insert, c.A1, c.B1)
	}
	add(Equal, n, m)
	return script
}
