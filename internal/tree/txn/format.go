package txn

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// This file reads and writes the journal's format, which docs/safety.md
// describes. Every later release has to read it: change it only under a new
// version number.

const (
	magic       = "applypatch journal "
	version     = "1"
	stateOffset = len(magic + version + "\nstate ")
	idLength    = 16
	// dirsVersion adds opKeep and opPrune. Only a journal that has them takes it, so
	// that older releases can recover all others.
	dirsVersion = "2"
)

// A state says how far a run has come. It is one byte, so that it can be
// overwritten in place without a torn write.
type state byte

const (
	stateOld   state = 'O' // the tree is the old one, with temporary files in it
	stateMixed state = 'M' // the switch is under way
	stateNew   state = 'N' // the tree is the new one, with temporary files in it
)

// A record is what a journal holds.
type record struct {
	state state
	id    string
	steps []*step
}

var kindLetters = map[Kind]string{File: "f", Symlink: "l"}

// prefixOf returns what precedes the state in a journal of version v.
func prefixOf(v string) string { return magic + v + "\nstate " }

// head returns the part of the journal that is written before staging.
func (r *record) head() []byte {
	v := version
	if slices.ContainsFunc(r.steps, (*step).onlyCleansUp) {
		v = dirsVersion
	}
	body := fmt.Appendf(nil, "run %s\n", r.id)
	for _, s := range r.steps {
		body = fmt.Appendf(body, "%s %d %s\n", s.op, s.up, strconv.QuoteToASCII(s.path))
	}
	return append(fmt.Appendf(nil, "%s%c\n", prefixOf(v), r.state), seal(body)...)
}

// tail returns the part that is known only after staging.
func (r *record) tail() []byte {
	var body []byte
	for _, s := range r.steps {
		body = fmt.Appendf(body, "%s %s %o %d\n", s.old, s.new, uint32(s.perm), s.mtime)
	}
	return seal(body)
}

func (c content) String() string {
	if c.kind == Absent {
		return "-"
	}
	sum := c.sum.Bytes()
	return kindLetters[c.kind] + hex.EncodeToString(sum[:])
}

func seal(body []byte) []byte {
	return fmt.Appendf(body, "end %08x\n", crc32.ChecksumIEEE(body))
}

// unseal returns the lines of the section that data starts with, if it is whole.
func unseal(data []byte) (lines []string, rest []byte, ok bool) {
	n := bytes.Index(data, []byte("\nend ")) + 1
	rest, ok = bytes.CutPrefix(data[n:], fmt.Appendf(nil, "end %08x\n", crc32.ChecksumIEEE(data[:n])))
	if n == 0 || !ok {
		return nil, nil, false
	}
	return strings.Split(string(data[:n-1]), "\n"), rest, true
}

// decode reads a journal. One that was cut short before anything could have
// been staged has no steps.
func decode(data []byte) (*record, error) {
	// A power cut can leave zeros in place of data that was not yet synced.
	if start, _, _ := bytes.Cut(data, []byte{0}); len(start) <= stateOffset+1 {
		begins := func(v string) bool { return bytes.HasPrefix([]byte(prefixOf(v)+string(stateOld)), start) }
		if (begins(version) || begins(dirsVersion)) && !bytes.Contains(data, []byte("\nend ")) {
			return &record{state: stateOld}, nil
		}
	}
	r, data, err := decodeState(data)
	if err != nil {
		return nil, err
	}
	lines, data, ok := unseal(data)
	if !ok && r.state == stateOld {
		return r, nil
	}
	if !ok {
		return nil, errors.New("its list of steps is damaged")
	}
	if err := r.decodeSteps(lines); err != nil {
		return nil, err
	}
	if r.state != stateMixed {
		return r, nil
	}
	if lines, _, ok = unseal(data); !ok || len(lines) != len(r.steps) {
		return nil, errors.New("its list of contents is damaged")
	}
	for i, line := range lines {
		if !r.steps[i].decodeContents(line) {
			return nil, fmt.Errorf("line %d is malformed", len(r.steps)+5+i)
		}
	}
	return r, nil
}

func decodeState(data []byte) (*record, []byte, error) {
	first, _, _ := bytes.Cut(data, []byte("\n"))
	v, ok := bytes.CutPrefix(first, []byte(magic))
	if !ok {
		return nil, nil, errors.New("it is not a journal")
	}
	if string(v) != version && string(v) != dirsVersion {
		return nil, nil, fmt.Errorf("it has version %s and needs a later release", printable.Quote(string(v)))
	}
	for _, s := range []state{stateOld, stateMixed, stateNew} {
		if rest, ok := bytes.CutPrefix(data, []byte(prefixOf(string(v))+string(s)+"\n")); ok {
			return &record{state: s}, rest, nil
		}
	}
	return nil, nil, errors.New("line 2 is malformed")
}

func (r *record) decodeSteps(lines []string) error {
	id, ok := strings.CutPrefix(lines[0], "run ")
	if !ok || len(id) != idLength || strings.Trim(id, "0123456789abcdef") != "" {
		return errors.New("line 3 is malformed")
	}
	r.id = id
	for i, line := range lines[1:] {
		s, ok := decodeStep(line)
		if !ok {
			return fmt.Errorf("line %d is malformed", i+4)
		}
		if err := checkPath(s.path); err != nil {
			return fmt.Errorf("line %d has the %w", i+4, err)
		}
		r.steps = append(r.steps, s)
	}
	nameTemps(r.id, r.steps)
	return nil
}

func decodeStep(line string) (*step, bool) {
	fields := strings.SplitN(line, " ", 3)
	if len(fields) != 3 {
		return nil, false
	}
	up, upErr := strconv.Atoi(fields[1])
	path, pathErr := strconv.Unquote(fields[2])
	if upErr != nil || pathErr != nil || up < 0 || up > strings.Count(path, "/") {
		return nil, false
	}
	s := &step{op: op(fields[0]), path: path, up: up}
	if s.op == opEdit || s.op == opReplace || s.onlyCleansUp() {
		return s, up == 0
	}
	return s, slices.Contains([]op{opRemove, opRmdir, opMkdir, opCreate}, s.op)
}

func (s *step) decodeContents(line string) bool {
	fields := strings.SplitN(line, " ", 4)
	if len(fields) != 4 {
		return false
	}
	perm, permErr := strconv.ParseUint(fields[2], 8, 9)
	mtime, mtimeErr := strconv.ParseInt(fields[3], 10, 64)
	s.perm, s.mtime = fs.FileMode(perm), mtime
	exchanges := s.op == opEdit || s.op == opReplace
	return permErr == nil && mtimeErr == nil &&
		s.old.decode(fields[0], exchanges || s.op == opRemove) &&
		s.new.decode(fields[1], exchanges || s.op == opCreate)
}

func (c *content) decode(field string, present bool) bool {
	if !present {
		return field == "-"
	}
	for kind, letter := range kindLetters {
		if digits, ok := strings.CutPrefix(field, letter); ok && len(digits) == 32 {
			hi, hiErr := strconv.ParseUint(digits[:16], 16, 64)
			lo, loErr := strconv.ParseUint(digits[16:], 16, 64)
			*c = content{kind, xxh3.Uint128{Hi: hi, Lo: lo}}
			return hiErr == nil && loErr == nil
		}
	}
	return false
}
