package stow

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/patch"
)

// A source is a patch file.
type source struct {
	name string
	file io.ReaderAt
	opts patch.ParseOptions
}

// As in patch.Parse: the size limit, and about what the parts of a patch count against it.
const defaultMaxSize, perFile, perHunk, perRun = 1 << 30, 512, 192, 32

var errUnusual = errors.New("the patch has to be read as a whole")

// Read parses a patch one diff at a time, and stows the hunks. The file has to stay
// open. The result is nil unless the patch is one sound git diff and nothing else:
// only then does no part of it bear on how another is read. Use patch.Parse for the
// rest, which also tells what is wrong with them.
func Read(name string, file *io.SectionReader, opts *patch.ParseOptions) *patch.Patch {
	src := &source{name, file, *cmp.Or(opts, &patch.ParseOptions{})}
	// Near the size limit, it is left to Parse to say whether the patch is within it.
	room := cmp.Or(src.opts.MaxSize, defaultMaxSize)/4*3 - file.Size()
	if src.opts.Recount || src.opts.Lenient || room < 0 {
		return nil
	}
	starts := diffStarts(file, room/perFile)
	if len(starts) < 2 || memory.Check(perFile*int64(len(starts))) != nil {
		return nil
	}
	p := &patch.Patch{Files: make([]*patch.File, 0, len(starts)), Commits: []patch.Commit{{}}}
	diffs, names, line := map[*patch.Binary]*Diff{}, names{}, 0
	starts = append(starts, file.Size())
	err := parallel.Ordered(context.Background(), len(starts)-1, func(_ context.Context, i int) (piece, int, error) {
		pc, err := src.read(starts[i], starts[i+1]-starts[i])
		return pc, int(pc.cost), err
	}, func(_ int, pc piece) error {
		f := pc.file
		if room -= pc.cost; room < 0 || !names.add(f) {
			return errUnusual
		}
		if pc.diff != nil {
			diffs[f.Binary] = pc.diff
		}
		if f.Source.BodyLine > 0 { //nolint:staticcheck // It is kept as Parse has it.
			f.Source.BodyLine += line //nolint:staticcheck // The same.
		}
		f.Source.Line += line
		f.Source.EndLine += line
		p.Files, line = append(p.Files, f), f.Source.EndLine
		return nil
	})
	if err != nil {
		return nil
	}
	register(diffs)
	return p
}

const diffStart = "\ndiff --git "

// diffStarts returns the offsets of the lines that start a git diff. It returns nil if
// the first line is none of them, or there are more than most.
func diffStarts(file *io.SectionReader, most int64) (starts []int64) {
	buf := append(make([]byte, 0, int(paged.PageSize)+len(diffStart)), '\n')
	for at := int64(0); at < file.Size(); {
		n, err := file.ReadAt(buf[len(buf):cap(buf)], at)
		if n == 0 || err != nil && !errors.Is(err, io.EOF) {
			return nil
		}
		buf, at = buf[:len(buf)+n], at+int64(n)
		for rest, found := buf, true; found; {
			if _, rest, found = bytes.Cut(rest, []byte(diffStart)); found {
				starts = append(starts, at-int64(len(rest)+len(diffStart)-1))
			}
		}
		if at >= int64(len(diffStart)) && (len(starts) == 0 || starts[0] != 0) || int64(len(starts)) > most {
			return nil
		}
		buf = append(buf[:0], buf[max(0, len(buf)-len(diffStart)+1):]...) // a start may lie across the cut
	}
	return starts
}

// A piece is what one diff of the patch has been read as.
type piece struct {
	file *patch.File
	diff *Diff // nil if file is complete
	cost int64 // what its parsed form counts against the size limit
}

func (src *source) read(start, size int64) (piece, error) {
	r := src.open(start, size)
	p, err := patch.Parse(r, &src.opts)
	if err != nil || len(p.Files) != 1 || len(p.Warnings) > 0 || r.Len() > 0 {
		return piece{}, errUnusual
	}
	f := p.Files[0]
	if s := f.Source; f.Format != patch.Git || s.Line != 1 || s.EndLine != r.lines || s.Cut || s.CRLF {
		return piece{}, errUnusual
	}
	f.Source.Lead = nil //nolint:staticcheck // It would keep all of the text in memory.
	pc := piece{file: f, cost: perFile}
	for _, h := range f.Hunks {
		pc.cost += perHunk + perRun*int64(len(h.Runs))
	}
	if f.Binary != nil {
		for _, payload := range []*patch.Payload{f.Binary.Forward, f.Binary.Backward} {
			pc.cost += int64(len(cmp.Or(payload, &patch.Payload{}).Data))
		}
	}
	// A large diff stays in memory, since reading it again would take as much memory or more.
	if len(f.Hunks) > 0 && size < paged.Large {
		pc.diff = &Diff{Outline: make([]hunk.Hunk, len(f.Hunks)), from: src, start: start, size: size, sum: r.sum.Sum128()}
		for i, h := range f.Hunks {
			pc.diff.Outline[i] = hunk.Hunk{OldStart: h.OldStart, NewStart: h.NewStart}
		}
		f.Hunks, f.Binary = nil, &patch.Binary{}
	}
	return pc, nil
}

// names holds the last diff that has each name.
type names map[string]*patch.File

// add reports whether f is sure to belong to the same commit as the diffs before it.
// That is so if none of them has one of its names, except to delete what it creates.
func (seen names) add(f *patch.File) bool {
	// The two names of a move differ anyway, so nothing shows whether they have prefixes.
	moves := f.Op == patch.Rename || f.Op == patch.Copy
	var keys []string
	for _, name := range []string{f.OldName, f.NewName} {
		_, below, hasDir := strings.Cut(name, "/")
		if hasDir && f.OldName != f.NewName {
			keys = append(keys, below)
		}
		if !hasDir || f.OldName == f.NewName || moves {
			keys = append(keys, name)
		}
	}
	for _, key := range keys {
		if other := seen[key]; key != "" && other != nil && other != f && (other.Op != patch.Delete || f.Op != patch.Create) {
			return false
		}
		seen[key] = f
	}
	return true
}

// A reader reads one diff, and sums it and counts its lines on the way.
type reader struct {
	file    io.ReaderAt
	at, end int64
	sum     xxh3.Hasher
	lines   int
	short   bool // the file has ended too soon
}

func (src *source) open(start, size int64) *reader {
	return &reader{file: src.file, at: start, end: start + size}
}

// Len lets the parser take a buffer of the right size.
func (r *reader) Len() int { return int(r.end - r.at) }

func (r *reader) Read(p []byte) (int, error) {
	if r.Len() == 0 {
		return 0, io.EOF
	}
	n, err := r.file.ReadAt(p[:min(len(p), r.Len())], r.at)
	_, _ = r.sum.Write(p[:n]) // It never fails.
	r.at, r.lines = r.at+int64(n), r.lines+bytes.Count(p[:n], []byte{'\n'})
	r.short = errors.Is(err, io.EOF) && r.Len() > 0
	return n, err
}
