package patch

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// ParseOptions adjust Parse. The zero value and nil are the default.
type ParseOptions struct {
	// Recount takes the length of each unified hunk from its lines and not
	// from its header, for patches that a person has edited or a language model
	// has written. It also reads "@@" without numbers and "..." between hunks, and
	// passes over "#" comments and hunks that change nothing.
	Recount bool
	// Lenient follows GNU patch where that is less strict, as long as no added or
	// removed line is lost. It passes over "#" comments and headers without hunks,
	// and reads diffs that are indented or stand in a commit message. A patch that
	// is cut short may go unnoticed.
	Lenient bool
	// KeepCR leaves the CRs on the lines of hunks even where the header lines
	// end in CRLF too.
	//
	// Deprecated: It serves only to imitate GNU patch. Package apply adapts line
	// ends to the file without it.
	KeepCR bool
	// MaxSize bounds the bytes that a patch may take: the input, all that is
	// decompressed from it, and the parsed form. The default is 1 GiB.
	MaxSize int64
}

const defaultMaxSize = 1 << 30

var (
	// ErrNoPatch says that the input is not empty and holds no patch.
	ErrNoPatch error
	// ErrTooLarge says that a patch exceeds ParseOptions.MaxSize.
	ErrTooLarge error
)

// The values are set here so that the documentation shows no internal package.
func init() { ErrNoPatch, ErrTooLarge = transport.ErrNoPatch, transport.ErrTooLarge }

// A SyntaxError says that a patch is malformed, cut short, or in a format that
// is not read.
type SyntaxError struct {
	Name string // the file whose diff is at fault, as the patch names it, if any
	Line int    // the line of the input, counted from 1; 0 if none
	Text string // the cause, safe to print
	// Err is io.ErrUnexpectedEOF for a patch that is cut short,
	// errors.ErrUnsupported for a format that is not read, and otherwise nil.
	Err error
	// Recountable says that ParseOptions.Recount would read the diff at fault.
	Recountable bool
}

// Unwrap returns e.Err.
func (e *SyntaxError) Unwrap() error { return e.Err }

func (e *SyntaxError) Error() string {
	text := e.Text
	if e.Name != "" {
		text = printable.String(e.Name) + ": " + text
	}
	if e.Line > 0 {
		text = "line " + strconv.Itoa(e.Line) + ": " + text
	}
	return text
}

// Parse reads a patch in unified, git, context or normal format. It passes
// over the text around the diffs, and undoes compression, UTF-16, mail
// encodings, CRLF line ends, colours and indentation. Empty input is a patch
// without files.
//
// An error is a *SyntaxError, wraps ErrNoPatch or ErrTooLarge, or comes from r.
func Parse(r io.Reader, opts *ParseOptions) (*Patch, error) {
	var p parser
	if opts != nil {
		p.opts = *opts
	}
	if p.opts.MaxSize <= 0 {
		p.opts.MaxSize = defaultMaxSize
	}
	p.budget = transport.NewBudget(p.opts.MaxSize)

	err := transport.Open(r, p.budget, p.opts.Lenient, p.readPart)
	if broken, ok := errors.AsType[*transport.Error](err); ok {
		return nil, &SyntaxError{Line: broken.Line, Text: broken.Text, Err: broken.Err}
	}
	if err == ErrTooLarge { //nolint:errorlint // A wrapped one has its reason already.
		return nil, fmt.Errorf("%w: it takes more than %d bytes", err, p.opts.MaxSize)
	}
	if err != nil {
		return nil, err
	}
	return p.result()
}

// A parser reads one input. Its methods that read a diff start at the diff's
// first line, and leave the scanner at the first line that is not part of it.
type parser struct {
	opts   ParseOptions
	budget *transport.Budget
	s      transport.Scanner

	file   *File // the diff being read
	owner  *File // the diff before it, which any properties belong to
	leadAt int   // the offset at which the diff before it ended
	passed int   // the offset up to which the lines after that diff say nothing
	body   hunkBuilder
	// spareHunks is where a diff's hunks gather. It gets a copy of just their size.
	spareHunks []hunk.Hunk
	context    int // the most leading context of any hunk so far
	oldEnd     int // the line of the old file at which the hunk being read says that it ends

	found    []finding
	series   series
	message  message
	commit   *Commit // as the last message describes it, if there was one
	diffstat int     // the line of one that no diff has followed yet
	lead     preamble
	stray    strayText
	dialect  dialect

	hasText     bool // the input is more than white space
	needsNoDiff bool // it is a patch even without one: it changes Subversion properties, or is a record
}

// About what the parts of the parsed form take, with the slack of their slices.
const (
	fileCost    = 512
	hunkCost    = 192
	runCost     = 32
	findingCost = 256
	lineCost    = 128 // not memory but time, for text between diffs
	blankCost   = 16  // likewise, for a line of a hunk that has no text
)

// chargeText accounts for the time that a line outside any hunk takes, which is
// matched against patterns.
func (p *parser) chargeText() error {
	const perByte = 8
	return p.budget.Charge(lineCost + perByte*min(len(p.s.Line()), maxHeader))
}

// errorf returns a SyntaxError at the current line.
func (p *parser) errorf(format string, args ...any) error {
	return p.errorAt(&p.s, format, args...)
}

func (p *parser) errorAt(s *transport.Scanner, format string, args ...any) error {
	return p.syntaxError(s, format, args...)
}

// miscounted is errorAt for a hunk whose lines, which go on at rest, disagree
// with its header.
func (p *parser) miscounted(s *transport.Scanner, rest transport.Scanner, format string, args ...any) error {
	err := p.syntaxError(s, format, args...)
	err.Recountable = p.recountHelps(rest)
	return err
}

func (p *parser) syntaxError(s *transport.Scanner, format string, args ...any) *SyntaxError {
	err := &SyntaxError{Line: s.Number(), Text: fmt.Sprintf(format, args...)}
	if s.Done() || s.Unterminated() {
		err.Err = io.ErrUnexpectedEOF
	}
	if where := s.Where(); where != "" {
		err.Text += " (" + where + ")"
	}
	if f := p.file; f != nil {
		if err.Name = f.NewName; err.Name == "" {
			err.Name = f.OldName
		}
	}
	return err
}

// unsupported returns a SyntaxError for a format that is refused by name.
func (p *parser) unsupported(text string) error {
	return &SyntaxError{Line: p.s.Number(), Text: text, Err: errors.ErrUnsupported}
}

// maxHeader is far more than a header line with two of the longest paths.
const maxHeader = 64 << 10

// headerText returns the current line, or as much as a header can be.
func headerText(s *transport.Scanner) string {
	line := s.Line()
	return string(line[:min(len(line), maxHeader)])
}

// quoteLine returns the current line for use in a message.
func quoteLine(s *transport.Scanner) string {
	at := *s
	if at.Line() == nil {
		at.Sniff()
	}
	return printable.Quote(headerText(&at))
}

// peekHeader returns s advanced to the next line, taken as a header.
func peekHeader(s transport.Scanner) *transport.Scanner {
	s.NextHeader()
	return &s
}
