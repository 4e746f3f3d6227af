package main

import (
	"errors"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/operand"
	"github.com/mkpatch/mkpatch/patch"
)

func TestVerifyCatchesAWrongPatch(t *testing.T) {
	wrong, err := patch.Diff(t.Context(), "a/f", "b/f", []byte("old\n"), []byte("wrong\n"), nil)
	if err != nil {
		t.Fatal(err)
	}
	file := func(text string) *operand.Operand { return &operand.Operand{Name: "f", Data: []byte(text)} }
	tree := func(text string) *operand.Operand {
		return &operand.Operand{Tree: fstest.MapFS{"f": {Data: []byte(text)}}}
	}
	for _, side := range []func(string) *operand.Operand{file, tree} {
		j := &job{config: &config{}, old: side("old\n"), new: side("new\n")}
		err := j.try(t.Context(), wrong)
		if _, ok := errors.AsType[*apply.MismatchError](err); !ok {
			t.Errorf("got %v", err)
		}
	}
}
