// Package myers compares sequences of any comparable type.
//
// [Diff] is fast on every input and nearly always gives a shortest script;
// [Minimal] always does, however long that takes. Both give the same result on
// any machine.
package myers

import (
	"context"

	"github.com/mkpatch/mkpatch/internal/lcs"
)

// Diff returns a script that turns old into new. Its work is bounded by a
// multiple of the input's length, so for long sequences with little in common
// the script may be slightly longer than the shortest.
func Diff[T comparable](old, new []T) Script {
	// The only possible error is that of the context.
	script, _ := diff(context.Background(), old, new, false)
	return script
}

// Minimal returns a shortest script that turns old into new. It needs linear
// memory, and at worst len(old)*len(new)/32 steps. It fails only if ctx ends.
func Minimal[T comparable](ctx context.Context, old, new []T) (Script, error) {
	return diff(ctx, old, new, true)
}

func diff[T comparable](ctx context.Context, old, new []T, minimal bool) (Script, error) {
	a, b, symbols := intern(old, new)
	changes, err := lcs.Diff(ctx, a, b, symbols, minimal)
	if err != nil {
		return nil, err
	}
	return scriptOf(changes, len(old), len(new)), nil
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
