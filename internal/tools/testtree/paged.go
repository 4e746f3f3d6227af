package testtree

import (
	"bytes"
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// Shrink has content of large bytes count as large, and be read by pages of so many,
// until restore is called. No other test may run meanwhile.
func Shrink(large, page int64) (restore func()) {
	oldLarge, oldPage, oldRun := paged.Large, paged.PageSize, gaps.MinRun
	paged.Large, paged.PageSize, gaps.MinRun = large, page, 4
	return func() { paged.Large, paged.PageSize, gaps.MinRun = oldLarge, oldPage, oldRun }
}

// EditedText draws a text of some kilobytes and another that is made from it by a few
// edits. Its lines are all distinct if kinds is 0, and else of that many kinds.
func EditedText(t *rapid.T, kinds int) (old, new []byte) {
	count := 0
	line := func() []byte {
		count++
		n := count * 7919 % 10007
		if kinds > 0 {
			n %= kinds
		}
		return fmt.Appendf(nil, " %d%s\n", n, bytes.Repeat([]byte{'x'}, n%5))
	}
	var lines [][]byte
	for range rapid.IntRange(1, 100).Draw(t, "tens of lines") * 10 {
		lines = append(lines, line())
	}
	old = bytes.Join(lines, nil)
	for range rapid.IntRange(0, 8).Draw(t, "edits") {
		at := rapid.IntRange(0, 64).Draw(t, "where") * len(lines) / 64
		var added [][]byte
		for range rapid.IntRange(0, 40).Draw(t, "added") {
			added = append(added, line())
		}
		lines = slices.Replace(lines, at, min(at+rapid.IntRange(0, 40).Draw(t, "removed"), len(lines)), added...)
	}
	new = bytes.Join(append(lines, []byte(rapid.SampledFrom([]string{"", "", "end"}).Draw(t, "new end"))), nil)
	return append(old, rapid.SampledFrom([]string{"", "", "end"}).Draw(t, "old end")...), new
}
