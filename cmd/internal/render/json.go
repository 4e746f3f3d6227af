package render

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

// The objects of the JSON format, which docs/viewing.md describes. A string
// cannot hold invalid UTF-8, so each field with users' text has a twin for the
// exact bytes.
type (
	jsonFile struct {
		Status    string  `json:"status"`
		Old       *string `json:"old"`
		OldBase64 []byte  `json:"old_base64,omitempty"`
		New       *string `json:"new"`
		NewBase64 []byte  `json:"new_base64,omitempty"`
		OldMode   string  `json:"old_mode,omitempty"`
		NewMode   string  `json:"new_mode,omitempty"`
		Binary    bool    `json:"binary"`
		Tally
		Hunks []jsonHunk `json:"hunks"`
	}
	jsonHunk struct {
		OldLine       int        `json:"old_line"`
		OldCount      int        `json:"old_count"`
		NewLine       int        `json:"new_line"`
		NewCount      int        `json:"new_count"`
		Heading       string     `json:"heading,omitempty"`
		HeadingBase64 []byte     `json:"heading_base64,omitempty"`
		Edits         []jsonEdit `json:"edits"`
	}
	jsonEdit struct {
		Op         string `json:"op"`
		Text       string `json:"text"`
		TextBase64 []byte `json:"text_base64,omitempty"`
	}
)

// A JSONView writes one object for the whole patch, with a line for each file.
type JSONView struct {
	Options
	out       *bufio.Writer
	trees     bool
	separator string
	total     Tally
}

// NewJSON returns a view that writes to w. The names of files from trees lose
// their prefixes.
func NewJSON(w io.Writer, trees bool, o Options) *JSONView {
	v := &JSONView{Options: o, out: bufio.NewWriter(w), trees: trees}
	fmt.Fprintf(v.out, `{"by":%q,"files":[`, o.By)
	return v
}

// Add writes f.
func (v *JSONView) Add(f *patch.File) error {
	file := v.file(f)
	v.total.Add(file.Tally)
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(file); err != nil {
		return err
	}
	fmt.Fprintln(v.out, v.separator)
	v.separator = ","
	// The encoder lets some control characters through.
	rest := bytes.TrimSuffix(text.Bytes(), []byte("\n"))
	for i := bytes.IndexFunc(rest, isControl); i >= 0; i = bytes.IndexFunc(rest, isControl) {
		r, n := utf8.DecodeRune(rest[i:])
		fmt.Fprintf(v.out, `%s\u%04x`, rest[:i], r)
		rest = rest[i+n:]
	}
	_, err := v.out.Write(rest)
	return err
}

// Close writes the totals and ends the object.
func (v *JSONView) Close() error {
	fmt.Fprintf(v.out, "\n],\"insertions\":%d,\"deletions\":%d}\n", v.total.Insertions, v.total.Deletions)
	return v.out.Flush()
}

func (v *JSONView) file(f *patch.File) jsonFile {
	file := jsonFile{Status: Status(f), Binary: f.Binary != nil, Tally: Count(f), Hunks: []jsonHunk{}}
	old, new := f.OldName, f.NewName
	if v.trees {
		old, new = Paths(f)
	}
	oldMode, newMode := f.Modes()
	if f.Op != patch.Create {
		file.Old, file.OldBase64, file.OldMode = &old, exact(old), octal(oldMode)
	}
	if f.Op != patch.Delete {
		file.New, file.NewBase64, file.NewMode = &new, exact(new), octal(newMode)
	}
	for _, h := range f.Hunks {
		file.Hunks = append(file.Hunks, jsonHunk{
			OldLine: h.OldStart + 1, OldCount: h.OldLen(),
			NewLine: h.NewStart + 1, NewCount: h.NewLen(),
			Heading: h.Heading, HeadingBase64: exact(h.Heading),
			Edits: v.edits(h),
		})
	}
	return file
}

func (v *JSONView) edits(h hunk.Hunk) []jsonEdit {
	var edits []jsonEdit
	add := func(op hunk.Op, text string) {
		if text != "" {
			edits = append(edits, jsonEdit{op.String(), text, exact(text)})
		}
	}
	var equal bytes.Buffer
	for _, s := range v.segments(h) {
		if !s.Changed {
			equal.WriteString(s.Old)
			continue
		}
		add(hunk.Equal, equal.String())
		equal.Reset()
		add(hunk.Delete, s.Old)
		add(hunk.Insert, s.New)
	}
	add(hunk.Equal, equal.String())
	return edits
}

// exact returns the bytes of text if a JSON string cannot hold them.
func exact(text string) []byte {
	if utf8.ValidString(text) {
		return nil
	}
	return []byte(text)
}

func octal(m patch.Mode) string {
	if m == 0 {
		return ""
	}
	return fmt.Sprintf("%o", m)
}
