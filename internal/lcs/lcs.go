// Package lcs finds a long, or a longest, common subsequence of two sequences
// of small integers. It is the engine behind packages myers and hunk.
package lcs

import "context"

// A Change replaces a[A0:A1] with b[B0:B1]. One of the two may be empty.
type Change struct{ A0, A1, B0, B1 int }

// Diff returns the changes that turn a into b, in order and never adjacent.
// All elements are below symbols.
func Diff(ctx context.Context, a, b []int32, symbols int, minimal bool) ([]Change, error) {
	var out []Change
	var solve func(a0, a1, b0, b1 int)
	solve = func(a0, a1, b0, b1 int) {
		for a0 < a1 && b0 < b1 && a[a0] == b[b0] {
			a0, b0 = a0+1, b0+1
		}
		for a0 < a1 && b0 < b1 && a[a1-1] == b[b1-1] {
			a1, b1 = a1-1, b1-1
		}
		switch n := len(out); {
		case a0 == a1 && b0 == b1, ctx.Err() != nil:
		case a0 < a1 && b0 < b1:
			x, y := middle(a[a0:a1], b[b0:b1])
			solve(a0, a0+x, b0, b0+y)
			solve(a0+x, a1, b0+y, b1)
		case n > 0 && out[n-1].A1 == a0 && out[n-1].B1 == b0:
			out[n-1].A1, out[n-1].B1 = a1, b1
		default:
			out = append(out, Change{a0, a1, b0, b1})
		}
	}
	solve(0, len(a), 0, len(b))
	return out, ctx.Err()
}

// middle returns a point halfway along a shortest path.
func middle(a, b []int32) (int, int) {
	n, m := len(a), len(b)
	off := n + m + 1
	fwd, rev := make([]int, 2*off+1), make([]int, 2*off+1)
	for d := 0; ; d++ {
		for k := -d; k <= d; k += 2 {
			x := fwd[off+k+1]
			if k == d && d > 0 || k != -d && fwd[off+k-1] >= x {
				x = fwd[off+k-1] + 1
			}
			for x < n && x-k < m && a[x] == b[x-k] {
				x++
			}
			fwd[off+k] = x
			if r := n - m - k; (n-m)&1 != 0 && -d < r && r < d && x+rev[off+r] >= n {
				return x, x - k
			}
		}
		for k := -d; k <= d; k += 2 {
			x := rev[off+k+1]
			if k == d && d > 0 || k != -d && rev[off+k-1] >= x {
				x = rev[off+k-1] + 1
			}
			for x < n && x-k < m && a[n-1-x] == b[m-1-x+k] {
				x++
			}
			rev[off+k] = x
			if f := n - m - k; (n-m)&1 == 0 && -d <= f && f <= d && x+fwd[off+f] >= n {
				return n - x, m - x + k
			}
		}
	}
}
