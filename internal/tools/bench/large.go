package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// largeMemory is the most that a small change to a large file may take.
const largeMemory = 200 << 20

// A largePair is two trees of one large file, which differ in a few bytes.
type largePair struct {
	name  string
	write shape
	size  int
}

var (
	largeText   = largePair{"dump.sql", dump, 680_000_000}
	largeBinary = largePair{"disk.img", image, 1_500_000_000}
)

// dump is n bytes of rows, with one made longer a little past the middle.
func dump(old, new io.Writer, n int) {
	r, both := seeded(), io.MultiWriter(old, new)
	var line []byte
	for row, size := 0, 0; size < n; row, size = row+1, size+len(line) {
		line = strconv.AppendInt(append(line[:0], "INSERT INTO orders VALUES ("...), int64(row), 10)
		line = append(strconv.AppendUint(append(line, ", '"...), r.Uint64(), 36), "', 'open');\n"...)
		if at := n / 5 * 3; size <= at && at < size+len(line) {
			_, _ = old.Write(line) // The buffers keep their errors.
			_, _ = new.Write(bytes.Replace(line, []byte("open"), []byte("shipped"), 1))
		} else {
			_, _ = both.Write(line)
		}
	}
}

// image is n random bytes, of which five are changed, far apart.
func image(old, new io.Writer, n int) {
	const parts = 1000
	r, part := rand.NewChaCha8([32]byte{}), make([]byte, n/parts)
	for i := range parts {
		_, _ = r.Read(part)
		part[0] = 0
		_, _ = old.Write(part) // The buffers keep their errors.
		if i%(parts/5) == parts/10 {
			part[len(part)/2]++
		}
		_, _ = new.Write(part)
	}
}

// trees writes the pair, unless an earlier row has, and makes its patch.
func (p largePair) trees(b *bench) (old, new, patch string, err error) {
	old, new, patch = b.path(p.name+"-old"), b.path(p.name+"-new"), b.path(p.name+".patch")
	if _, err := os.Stat(patch); err == nil {
		return old, new, patch, nil
	}
	a, c, err := p.write.sized(p.size / b.shrink)(b)
	err = cmp.Or(err, errors.Join(os.Mkdir(old, 0o777), os.Mkdir(new, 0o777),
		os.Rename(a, filepath.Join(old, p.name)), os.Rename(c, filepath.Join(new, p.name))))
	return old, new, patch, cmp.Or(err, b.do(b.ours("mkpatch", old, new).to(patch)))
}

func (p largePair) about(b *bench) string { return thousands(p.size/b.shrink/1_000_000) + " MB" }

// fewRuns is for the rows that take seconds each time.
func (b *bench) fewRuns() int { return min(b.runs, 3) }

func (b *bench) makeLargeText() error {
	old, new, _, err := largeText.trees(b)
	if err != nil {
		return err
	}
	mkpatch := b.mkpatch(nil, old, new)
	results, err := b.results(b.fewRuns(), append([]command{mkpatch}, b.peerDiffs([]string{"diff -ru"}, old, new)...)...)
	if err != nil {
		return err
	}
	if err := b.checkPatch(filepath.Join(old, largeText.name), filepath.Join(new, largeText.name), mkpatch.stdout); err != nil {
		return err
	}
	ours, rival := results[0], results[1]
	b.within(ours.cost, largeMemory)
	ours.print("large-text: one changed line in "+largeText.about(b)+", in a tree", b.faster(ours, rival, 1.5))
	rival.print("")
	return nil
}

func (b *bench) applyLargeText() error {
	old, new, patch, err := largeText.trees(b)
	if err != nil {
		return err
	}
	ours, rival, err := b.raceApplying(b.fewRuns(), old, new, patch)
	if err != nil {
		return err
	}
	b.within(ours.cost, largeMemory)
	ours.print("large-text-apply: that patch, durably", b.faster(ours, rival, 1))
	rival.print("")
	return nil
}

func (b *bench) makeLargeBinary() error {
	old, new, _, err := largeBinary.trees(b)
	if err != nil {
		return err
	}
	mkpatch := b.mkpatch(nil, old, new)
	xdelta := tool("xdelta3", "-e", "-c", "-s", filepath.Join(old, largeBinary.name), filepath.Join(new, largeBinary.name)).to(b.path("xdelta"))
	results, err := b.results(b.fewRuns(), mkpatch, xdelta)
	if err != nil {
		return err
	}
	// Git takes gigabytes for this. The tests hold it against smaller deltas.
	if _, err := b.applyOnce(old, new, mkpatch.stdout); err != nil {
		return err
	}
	ours, rival := results[0], results[1]
	size, rivalSize := fileSize(mkpatch.stdout), fileSize(xdelta.stdout)
	b.within(ours.cost, largeMemory)
	ours.print("large-binary: five changed bytes in "+largeBinary.about(b), b.faster(ours, rival, 0.7),
		b.verdict(size <= 10_000, "a patch of "+thousands(int(size))+" bytes", "at most 10,000"))
	rival.print("", fmt.Sprintf("a patch of %s bytes", thousands(int(rivalSize))))
	return nil
}

func (b *bench) applyLargeBinary() error {
	old, new, patch, err := largeBinary.trees(b)
	if err != nil {
		return err
	}
	ours, err := b.applyOnce(old, new, patch)
	if err != nil {
		return err
	}
	b.within(ours.cost, largeMemory)
	ours.print("large-binary-apply: that patch, durably, with no flag")
	return nil
}
