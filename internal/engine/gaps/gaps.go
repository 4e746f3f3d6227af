// Package gaps finds where two large files differ, in one pass and little memory.
//
// It reads both side by side for as long as they are equal. At a difference it
// looks for the nearest place where they run together again, within a reach that
// doubles until there is one. What it has skipped is a gap:
//
//	old: ======AAAA==========BB======
//	new: ======C==========DDDDDD======
//
// A gap may hold much that is equal. It is for the caller to load the gaps and to
// compare them closely.
package gaps

import (
	"iter"
	"math"
	"slices"

	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// MinRun is the fewest equal bytes that end a gap. It is a variable only so that
// tests can make it tiny.
var MinRun int64 = 1 << 10

const (
	// The files have to run together for 1/proof of what was skipped to get there.
	// Otherwise a licence text or a run of zeros in a long insertion could pass for
	// its end, and the files would stay out of step from there on.
	proof = 4
	// However long the reach, it is looked into at this many spots of the new file,
	// for this many blocks of the old one.
	spots, blocks = 16, 1024
)

// A Point is an offset in each file.
type Point struct{ Old, New int64 }

// Plus returns the point n bytes further on in both files.
func (p Point) Plus(n int64) Point { return Point{p.Old + n, p.New + n} }

// A Gap is the part of each file between two points. One may be empty.
type Gap struct{ From, To Point }

// All yields gaps, in order, outside which the files are equal. They depend on
// the content alone. The caller has to ask the readers for errors.
func All(old, new *paged.Reader) iter.Seq[Gap] {
	f := &finder{old: old, new: new, end: Point{old.Size(), new.Size()}}
	return func(yield func(Gap) bool) {
		for at := f.pass(Point{}); at != f.end && f.ok(); {
			next, ok := f.rejoin(at, math.MaxInt64)
			if !ok {
				next = f.runStart(f.end, at)
			}
			if !yield(Gap{at, next}) {
				return
			}
			at = f.pass(next)
		}
	}
}

type finder struct {
	old, new *paged.Reader
	end      Point
	spare    []*index // One look-up may start another, so there are several.
}

func (f *finder) ok() bool { return f.old.Err() == nil && f.new.Err() == nil }

// ahead counts the equal bytes from p on, up to most.
func (f *finder) ahead(p Point, most int64) int64 {
	return paged.SharedFrom(f.old, p.Old, f.new, p.New, most)
}

// pass returns the first point from p on at which the files differ, or one ends.
func (f *finder) pass(p Point) Point { return p.Plus(f.ahead(p, math.MaxInt64)) }

// runStart returns where the equal bytes before p start, but not before floor.
func (f *finder) runStart(p, floor Point) Point {
	return p.Plus(-paged.SharedBefore(f.old, p.Old, f.new, p.New, min(p.Old-floor.Old, p.New-floor.New)))
}

// rejoin returns the end of the gap that starts at from. It gives up rather than
// look further than limit, or than its first reach if that is more.
func (f *finder) rejoin(from Point, limit int64) (Point, bool) {
	oldLeft, newLeft := f.end.Old-from.Old, f.end.New-from.New
	for reach := proof * MinRun; min(oldLeft, newLeft) >= MinRun && f.ok(); reach *= 2 {
		if p, ok := f.search(from, reach); ok {
			return p, true
		}
		if reach >= max(oldLeft, newLeft) || reach > limit/2 {
			break
		}
	}
	return Point{}, false
}

// search looks for the end of a gap within reach of its start.
//
// It first tries two guesses: that the gap makes all the difference in size that
// is left, and that it makes none. They are cheap, and in content that repeats they
// pick the likeliest of many places that fit.
func (f *finder) search(from Point, reach int64) (Point, bool) {
	step := max(reach/spots, MinRun/2)
	for _, growth := range []int64{f.end.New - from.New - (f.end.Old - from.Old), 0} {
		p := Point{from.Old + max(-growth, 0), from.New + max(growth, 0)}
		for p.Old < min(from.Old+reach, f.end.Old) && p.New < min(from.New+reach, f.end.New) {
			start, tried, ok := f.try(from, p)
			if ok {
				return start, true
			}
			p = p.Plus(max(step, tried))
		}
	}
	return f.lookUp(from, reach, step)
}

// lookUp is search by an index of blocks of the old file, which lie stride apart. At
// each spot of the new file it tries as many offsets in a row, so that one of them
// falls on a block if the spot is shared.
func (f *finder) lookUp(from Point, reach, step int64) (Point, bool) {
	size := MinRun / 2
	stride := max(reach/blocks, size)
	ix := f.emptyIndex()
	defer func() { f.spare = append(f.spare, ix) }()
	ix.buf = slices.Grow(ix.buf[:0], int(stride+size))
	buf := ix.buf[:stride+size]
	for x := from.Old; x < from.Old+reach && x+size <= f.end.Old; x += stride {
		_, _ = f.old.ReadAt(buf[:size], x) // The reader keeps its error.
		ix.add(buf[:size], x)
	}
	y := from.New
	for spot := y; spot < min(from.New+reach, f.end.New); spot = max(spot+step, y) {
		n, _ := f.new.ReadAt(buf, spot)
		end := spot + min(stride, int64(n)-size+1)
		for y = spot; y < end; y++ {
			if y += ix.passOver(buf[y-spot:end-spot+size-1], int(size)); y == end {
				break
			}
			x, known := ix.find(buf[y-spot:][:size])
			if !known {
				continue
			}
			start, tried, ok := f.try(from, Point{x, y})
			if ok {
				return start, true
			}
			y += tried
		}
	}
	return Point{}, false
}

// try reports whether the run of equal bytes around p ends the gap that starts at
// from, and returns the start of that run. If not, tried is how far beyond p it
// has followed the new file.
//
// The proof that a long gap needs may come from several runs, with shorter gaps
// between them.
func (f *finder) try(from, p Point) (start Point, tried int64, ok bool) {
	start = f.runStart(p, from)
	if n := f.ahead(start, MinRun); n < MinRun {
		return start, start.New + n - p.New, false
	}
	skipped := max(start.Old-from.Old, start.New-from.New)
	for at, lacking := start, skipped/proof; ; {
		n := f.ahead(at, lacking)
		if at, lacking = at.Plus(n), lacking-n; lacking == 0 || at == f.end {
			return start, 0, true
		}
		next, ok := f.rejoin(at, skipped/2)
		if !ok || !f.ok() {
			return start, max(at.New-p.New, 0), false
		}
		at = next
	}
}

func (f *finder) emptyIndex() *index {
	last := len(f.spare) - 1
	if last < 0 {
		return new(index)
	}
	ix := f.spare[last]
	f.spare = f.spare[:last]
	ix.reset()
	return ix
}
