package apply

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A MisfitError is a sound change that does not fit the tree. Where there are
// several they are joined, and [Report.Misfits] lists them.
type MisfitError struct {
	Name string `json:"name"`
	// Hunk counts from 1, and is 0 for the file as a whole.
	Hunk  int   `json:"hunk,omitempty"`
	Cause Cause `json:"cause"`
	// Text says what is wrong, and Hint what may put it right.
	Text string `json:"text"`
	Hint string `json:"hint,omitempty"`
	// Line is the closest place, if there is one.
	Line int `json:"line,omitempty"`
	// Difference is the first line that differs there.
	Difference *Difference `json:"difference,omitempty"`
	// Places are the lines between which an Ambiguous hunk cannot choose.
	Places []int `json:"places,omitempty"`
	// Patch is as in [FileResult].
	Patch string `json:"patch,omitempty"`
}

func (e *MisfitError) Error() string {
	text := e.Name + ": " + e.Text
	if e.Patch != "" {
		text += " (in " + e.Patch + ")"
	}
	return printable.String(text)
}

// A Difference is a line that is not as it should be. The texts include their
// line ends, and are empty where a side has no such line.
type Difference struct {
	Line int    `json:"line"`
	Want string `json:"want"`
	Got  string `json:"got"`
}

// A Cause is the kind of a misfit. Later releases may tell more of them apart.
type Cause string

// The causes.
const (
	Differs       Cause = "differs"        // the content is not what the patch expects
	Ambiguous     Cause = "ambiguous"      // several places, or both directions, fit
	Moved         Cause = "moved"          // it fits with more offset or fuzz than is allowed
	WhiteSpace    Cause = "white-space"    // it fits but for blanks
	LineEnds      Cause = "line-ends"      // it fits but for line ends
	Encoding      Cause = "encoding"       // the file is in another encoding
	PartlyApplied Cause = "partly-applied" // some of the change is there already
	Missing       Cause = "missing"        // there is no such file
	Exists        Cause = "exists"         // something else is in the way
	WrongHash     Cause = "wrong-hash"     // the file or the result contradicts the patch's hash
	Warned        Cause = "warned"         // it has a warning, and [Options.Strict] is set
)

// A FileError is a change that cannot be applied to any tree, or may not be.
type FileError struct {
	Name string
	Line int // of the change in the patch, counted from 1; 0 if unknown
	Err  error
	// Patch is as in [FileResult].
	Patch string
}

func (e *FileError) Error() string {
	text := e.Err.Error()
	if e.Name != "" && !strings.HasPrefix(text, e.Name+": ") {
		text = e.Name + ": " + text
	}
	if e.Line > 0 {
		text += fmt.Sprintf(" (line %d of the patch)", e.Line)
	}
	if e.Patch != "" {
		text += " (in " + e.Patch + ")"
	}
	return printable.String(text)
}

func (e *FileError) Unwrap() error { return e.Err }

// Errors to test for with [errors.Is].
var (
	// ErrUnsafeName is a name that leads out of the root or into .git.
	ErrUnsafeName error
	// ErrNotCarried is a change that the patch announces and does not hold.
	ErrNotCarried = errors.New("the patch does not carry this change")
	// ErrBinaryTooLarge is a binary result above [Options.MaxBinarySize].
	ErrBinaryTooLarge error
	// ErrChanged is a file that changed between the plan and the commit.
	ErrChanged error
	// ErrUnfinished says that a tree may be partly changed by a run that did not
	// finish. [Recover] makes it whole, and so does [Dir] unless it is a dry run.
	ErrUnfinished error
)

// The values are set here so that the documentation shows no internal package.
func init() {
	ErrUnsafeName, ErrBinaryTooLarge = overlay.ErrUnsafe, edit.ErrTooLarge
	ErrChanged, ErrUnfinished = txn.ErrChanged, txn.ErrUnfinished
}
