package main

import (
	"context"
	"os"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/operand"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/patch"
)

// A job is one run of the command.
type job struct {
	*config
	old, new *operand.Operand

	differs  bool
	warnings []patch.Warning
}

func (j *job) trees() bool { return j.old.Tree != nil }

func (j *job) open(operands []string) (err error) {
	if len(operands) != 2 {
		return cli.Usagef("need two operands, OLD and NEW, and got %d", len(operands))
	}
	if j.strings {
		j.old = &operand.Operand{Name: "old", Data: []byte(operands[0])}
		j.new = &operand.Operand{Name: "new", Data: []byte(operands[1])}
		return nil
	}
	if j.old, j.new, err = operand.Open(operands[0], operands[1]); err != nil {
		return err
	}
	if j.trees() && (len(j.labels) > 0 || j.timestamps) {
		return cli.UsageError("--label and --timestamps are for two files, not for directories")
	}
	if out, err := os.Stat(j.output); err == nil && j.output != "-" && out.Mode().IsRegular() {
		if os.SameFile(out, j.old.Info) || os.SameFile(out, j.new.Info) {
			return cli.UsageError("-o would overwrite " + j.output + ", which is being compared")
		}
		j.options.Omit = append(j.options.Omit, out)
	}
	return nil
}

// diff passes each changed file to add.
func (j *job) diff(ctx context.Context, add func(*patch.File) error) (err error) {
	note := func(f *patch.File) error {
		j.differs = true
		return add(f)
	}
	if j.trees() {
		options := j.options
		options.Progress = j.progress
		j.warnings, err = patch.DiffFSFunc(ctx, j.old.Tree, j.new.Tree, note, &options)
		return err
	}
	oldName, oldLabel := j.header(j.old, 0)
	newName, newLabel := j.header(j.new, 1)
	p, err := operand.Diff(ctx, oldName, newName, j.old, j.new, &j.options)
	if err == nil && j.options.Modes {
		j.addModes(p, oldName, newName)
	}
	if err != nil || len(p.Files) == 0 {
		return err
	}
	p.Files[0].OldVersion, p.Files[0].NewVersion = oldLabel, newLabel
	return note(p.Files[0])
}

// addModes puts the permission bits of two files into their patch. A pipe has none
// that mean anything.
func (j *job) addModes(p *patch.Patch, oldName, newName string) {
	var modes [2]patch.Mode
	for i, o := range []*operand.Operand{j.old, j.new} {
		switch {
		case o.Name == operand.Null:
		case o.Info == nil || !o.Info.Mode().IsRegular():
			return
		default:
			modes[i] = patch.Regular&^0o777 | patch.Mode(o.Info.Mode().Perm())
		}
	}
	if len(p.Files) == 0 && modes[0] != modes[1] {
		p.Files = []*patch.File{{OldName: oldName, NewName: newName}}
	}
	for _, f := range p.Files {
		f.SetModes(modes[0], modes[1])
	}
}

// progress is the first to learn how large the trees are.
func (j *job) progress(done, total int) {
	const heapPerPath = 1 << 10
	tune.Expect(heapPerPath * int64(total))
	if j.options.Progress != nil {
		j.options.Progress(done, total)
	}
}

// header returns what the patch calls OLD (side 0) or NEW (side 1), and what
// follows that name.
func (j *job) header(o *operand.Operand, side int) (name, label string) {
	if o.Name == operand.Null {
		return o.Name, ""
	}
	if side < len(j.labels) {
		name, label, _ = strings.Cut(j.labels[side], "\t")
		return name, label
	}
	// A date within a day or so of the epoch would say that the file is absent.
	const twoDays = 2 * 24 * 60 * 60
	if j.timestamps && o.Info != nil {
		if t := o.Info.ModTime(); max(t.Unix(), -t.Unix()) > twoDays {
			label = t.Format("2006-01-02 15:04:05.000000000 -0700")
		}
	}
	return o.Name, label
}
