package gnu

import (
	"bytes"
	"cmp"
	"fmt"
	"time"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// sharedRejectFile returns the file that takes the rejects of all diffs, or "" if
// each file has its own.
func (c *config) sharedRejectFile() string {
	if c.rejectFile == "" && c.output != nil {
		return suffixed(*c.output, ".rej", "#")
	}
	return c.rejectFile
}

// reject counts the hunks that were not applied, and saves them.
func (j *job) reject() error {
	if len(j.rejected) == 0 {
		return nil
	}
	j.failed = true
	fate := "FAILED"
	if j.skipped {
		fate = "ignored"
	}
	count := fmt.Sprintf("%d out of %s %s", len(j.rejected), render.Plural(len(j.diff.Hunks), "hunk"), fate)
	if j.dest == nil || j.dryRun || j.rejectFile == "-" {
		j.say(quiet, "%s", count)
		return nil
	}
	name := cmp.Or(j.sharedRejectFile(), suffixed(j.dest.name, ".rej", "#"))
	j.say(quiet, "%s -- saving rejects to file %s", count, j.quoting.quote(name))
	text := bytes.NewBuffer(j.rejects[name])
	if err := j.writeRejects(text); err != nil {
		return err
	}
	j.rejects[name] = text.Bytes()
	e := overlay.New(txn.File, text.Bytes())
	// Rejects show lines of the file, so they are no more readable than it is.
	if mode, _ := j.source.entry.Mode(); mode&0o044 != 0o044 {
		e, j.privateRejects = j.source.entry.With(text.Bytes()).WithMode(mode&0o066|0o600), true
		e.ModTime = time.Time{}
	}
	if j.sharedRejectFile() != "" {
		return nil
	}
	return j.addFile(name, e)
}

func (j *job) writeRejects(b *bytes.Buffer) error {
	f := j.diff
	rejects := patch.File{OldName: "/dev/null", NewName: "/dev/null", Hunks: j.rejected}
	if name := j.stripped(f.OldName); name != "" && f.Format != patch.Normal {
		rejects.OldName, rejects.OldVersion = name, f.OldVersion
	}
	if name := j.stripped(f.NewName); name != "" && f.Format != patch.Normal {
		rejects.NewName, rejects.NewVersion = name, f.NewVersion
	}
	if name := j.stripped(j.indexName(f)); name != "" {
		fmt.Fprintf(b, "Index: %s\n", name)
	}
	if j.rejectFormat == "unified" || j.rejectFormat == "" && (f.Format == patch.Unified || f.Format == patch.Git) {
		_, err := rejects.WriteTo(b)
		return err
	}
	writeContext(b, &rejects, f.Format == patch.Normal)
	return nil
}

// writeContext writes f as a context diff. The old style, which has no "!"
// lines, is that in which GNU patch rejects a normal diff.
func writeContext(b *bytes.Buffer, f *patch.File, oldStyle bool) {
	fmt.Fprintf(b, "*** %s\n--- %s\n", labelled(f.OldName, f.OldVersion), labelled(f.NewName, f.NewVersion))
	stars, dashes := " ****", " ----"
	if oldStyle {
		stars, dashes = "", " -----"
	}
	for _, h := range f.Hunks {
		b.WriteString("***************")
		if h.Heading != "" {
			b.WriteString(" " + h.Heading)
		}
		fmt.Fprintf(b, "\n*** %s%s\n", contextRange(h.OldStart, h.OldLen()), stars)
		writeSide(b, h, hunk.Delete, oldStyle)
		fmt.Fprintf(b, "--- %s%s\n", contextRange(h.NewStart, h.NewLen()), dashes)
		writeSide(b, h, hunk.Insert, oldStyle)
	}
}

func labelled(name, label string) string {
	if label == "" {
		return name
	}
	return name + "\t" + label
}

func contextRange(start, n int) string {
	if n <= 1 {
		return fmt.Sprint(start + n)
	}
	return fmt.Sprintf("%d,%d", start+1, start+n)
}

// writeSide writes the context of h and its lines of the kind side.
func writeSide(b *bytes.Buffer, h hunk.Hunk, side hunk.Op, oldStyle bool) {
	changes := func(i int) bool { return 0 <= i && i < len(h.Runs) && h.Runs[i].Op != hunk.Equal }
	for i, r := range h.Runs {
		marker := "+ "
		switch {
		case r.Op == hunk.Equal:
			marker = "  "
		case r.Op != side:
			continue
		case !oldStyle && (changes(i-1) || changes(i+1)):
			marker = "! "
		case side == hunk.Delete:
			marker = "- "
		}
		for line := range bytes.Lines(r.Text) {
			b.WriteString(marker)
			b.Write(line)
			if line[len(line)-1] != '\n' {
				b.WriteString("\n\\ No newline at end of file\n")
			}
		}
	}
}
