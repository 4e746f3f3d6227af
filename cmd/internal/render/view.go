package render

import (
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

// A View shows the files of a patch, which come one by one. Its output is
// complete only after Close.
type View interface {
	Add(f *patch.File) error
	Close() error
}

// A Unit is the size of the pieces in which texts are compared.
type Unit string

// The units, as the command line and the JSON format name them.
const (
	Line Unit = "line"
	Word Unit = "word"
	Char Unit = "char"
)

// Options say how to show a difference.
type Options struct {
	By     Unit
	Colour bool
	// Terminal says that a terminal reads the output, so that control
	// characters in the content must not reach it.
	Terminal bool
	// Lines are the options that the hunks were made with. What those ignore is
	// not marked within changed lines either.
	Lines hunk.Options
}
