package main

import (
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/mkpatch/mkpatch/patch"
)

func TestWarnsOfTheFlagsThatApplypatchNeeds(t *testing.T) {
	resized := func(old, new uint64) *patch.File {
		payload := func(from, to uint64) *patch.Payload {
			return &patch.Payload{Delta: true, Data: binary.AppendUvarint(binary.AppendUvarint(nil, from), to)}
		}
		return &patch.File{Binary: &patch.Binary{Forward: payload(old, new), Backward: payload(new, old)}}
	}
	var d demands
	d.add(resized(3<<30, 3<<30+5), 100)
	d.add(resized(3<<30, 1), 100)
	d.add(resized(1, 900<<20), 900<<20)
	if got := d.warnings(); got != nil {
		t.Errorf("within the limits: %v", got)
	}
	d.add(resized(1, 2<<30), 200<<20)
	want := "[the patch: is so large that applypatch needs --max-size 2G " +
		"the patch: adds so much binary content that applypatch needs --max-binary-size 4G]"
	if got := fmt.Sprint(d.warnings()); got != want {
		t.Errorf("got %s", got)
	}
}
