package gnu

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/patch"
)

//nolint:revive,staticcheck // The wording is GNU patch's.
var errGarbage = errors.New("Only garbage was found in the patch input.")

// An input is the diffs to apply.
type input struct {
	files []*patch.File
	tail  []byte // the last bytes of the text
}

// read parses the whole patch, so that a malformed one changes nothing.
func (s *session) read() (*input, error) {
	source := &tailFile{File: os.Stdin}
	if s.input != "-" && s.input != "" {
		f, err := os.Open(s.input)
		if err != nil {
			return nil, s.cannot("open patch file", s.input, err)
		}
		defer f.Close()
		source.File = f
	}
	p, err := patch.Parse(source, &patch.ParseOptions{KeepCR: s.keepCR, Lenient: true})
	in := &input{tail: source.tail}
	if err == nil {
		in.files, err = s.usable(p.Files)
	}
	if len(in.files) == 0 && (err == nil || errors.Is(err, patch.ErrNoPatch)) {
		s.say(verbose, "Hmm...  I can't seem to find a patch in there anywhere.")
		if err != nil {
			return nil, errGarbage
		}
	}
	return in, inputError(err)
}

func inputError(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("read error : %s", reason(err))
	}
	bad, ok := errors.AsType[*patch.SyntaxError](err)
	switch {
	case !ok || errors.Is(err, errors.ErrUnsupported):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("unexpected end of file in patch: %w", err)
	}
	text := bad.Text
	if bad.Recountable {
		text += "; if it was edited by hand, use applypatch --recount"
	}
	return fmt.Errorf("malformed patch at line %d: %s", bad.Line, text)
}

// usable returns the diffs that GNU patch would see. It passes over the others
// in silence; we warn of them.
func (s *session) usable(all []*patch.File) ([]*patch.File, error) {
	var files []*patch.File
	var skipped []string
	for _, f := range all {
		if why := s.unusable(f); why != "" {
			skipped = append(skipped, fmt.Sprintf("skipping the diff at line %d: %s", f.Source.Line, why))
		} else {
			files = append(files, f)
		}
	}
	if len(files) == 0 && len(all) > 0 {
		return nil, patch.ErrNoPatch
	}
	for _, text := range skipped {
		warn(text)
	}
	return files, nil
}

func (s *session) unusable(f *patch.File) (why string) {
	format := f.Format
	if format == patch.Git {
		format = patch.Unified
	}
	switch {
	case f.Format != patch.Git && len(f.Hunks) == 0:
		return "it names a change that it does not carry"
	case s.format != nil && *s.format != format:
		return "it is not in the format that was asked for"
	case f.OldName == "" && f.NewName == "" && s.origFile == "":
		return "it names no file"
	}
	return ""
}

// A tailFile keeps the last bytes that are read from it. Unlike an io.TeeReader
// it lets the parser see the file's size.
type tailFile struct {
	fs.File
	tail []byte
}

func (f *tailFile) Read(p []byte) (int, error) {
	const size = 256
	n, err := f.File.Read(p)
	f.tail = append(f.tail, p[max(n-size, 0):n]...)
	f.tail = f.tail[max(len(f.tail)-size, 0):]
	return n, err
}

func (in *input) endsInsideLine() bool { return !bytes.HasSuffix(in.tail, []byte("\n")) }

// endsInGarbage reports whether text seems to follow the last hunk. Only a line
// of --verbose depends on it.
func (in *input) endsInGarbage() bool {
	f := in.files[len(in.files)-1]
	if len(f.Hunks) == 0 || f.Source.Cut {
		return false
	}
	line := bytes.TrimRight(lines.Last(in.tail), "\r\n")
	if bytes.HasPrefix(line, []byte(`\`)) || f.Format == patch.Context && bytes.HasSuffix(line, []byte("----")) {
		return false
	}
	for _, r := range slices.Backward(f.Hunks[len(f.Hunks)-1].Runs) {
		if r.Op == hunk.Delete && f.Format == patch.Context { // its new side comes last
			continue
		}
		want := bytes.TrimRight(lines.Last(r.Text), "\r\n")
		return !bytes.HasSuffix(line, want[max(len(want)-len(in.tail)/2, 0):])
	}
	return false
}
