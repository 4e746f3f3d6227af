// Package outcome reports how a run of applypatch or verifypatch ended: as an
// exit code, as messages, or as JSON.
package outcome

import (
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/patch"
)

// Exit returns the exit code for the error of a run.
func Exit(err error) int {
	_, misfit := errors.AsType[*apply.MisfitError](err)
	_, mismatch := errors.AsType[*apply.MismatchError](err)
	switch {
	case err == nil:
		return cli.OK
	case misfit || mismatch:
		return cli.No
	}
	return cli.Trouble
}

// object is the JSON of a run. docs/json.md describes it.
type object struct {
	OK   bool `json:"ok"`
	Exit int  `json:"exit"`
	*apply.Report
	Mismatch *apply.MismatchError `json:"mismatch,omitempty"`
	Error    *trouble             `json:"error,omitempty"`
}

type trouble struct {
	Text      string `json:"text"`
	Name      string `json:"name,omitempty"`
	Patch     string `json:"patch,omitempty"`
	PatchLine int    `json:"patch_line,omitempty"`
}

// WriteJSON writes the one object for a run. The report may be nil.
func WriteJSON(w io.Writer, report *apply.Report, err error) error {
	if report == nil {
		report = &apply.Report{Files: []apply.FileResult{}, Warnings: []string{}}
	}
	o := object{OK: err == nil, Exit: Exit(err), Report: report}
	o.Mismatch, _ = errors.AsType[*apply.MismatchError](err)
	if o.Exit == cli.Trouble {
		o.Error = &trouble{Text: errorText(err)}
		if e, ok := errors.AsType[*apply.FileError](err); ok {
			o.Error.Name, o.Error.PatchLine = e.Name, e.Line
			o.Error.Patch = e.Patch
		} else if e, ok := errors.AsType[*patch.SyntaxError](err); ok {
			o.Error.Name, o.Error.PatchLine = e.Name, e.Line
		}
	}
	return json.NewEncoder(w).Encode(o)
}

// WantsJSON reports whether a command line asks for JSON. It works on one that
// cannot be parsed, whose error has to be JSON too.
func WantsJSON(args []string) bool {
	for _, arg := range args {
		if arg == "--" {
			break
		}
		if strings.TrimSuffix(arg, "=true") == "--json" {
			return true
		}
	}
	return false
}
