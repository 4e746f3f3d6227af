package memory

import (
	"errors"
	"math"
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	const groups, mount = "proc/self/cgroup", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no cgroups": {nil, math.MaxInt64},
		"no limit":   {map[string]string{groups: "0::/a\n", mount + "a/memory.max": "max\n"}, math.MaxInt64},
		"a lower limit above": {map[string]string{
			groups: "0::/a/b\n", mount + "a/b/memory.max": "900\n", mount + "a/memory.max": "500\n", mount + "c/memory.max": "1\n",
		}, 500},
		"version 1, in a container": {map[string]string{
			groups: "5:cpu:/other\n4:memory:/docker/x\n0::/\n", mount + "memory/memory.limit_in_bytes": "700\n", mount + "other/memory.max": "1\n",
		}, 700},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestMoreThanTheMachineHasIsRefused(t *testing.T) {
	buf, err := Resize(nil, 1<<55)
	if _, ok := errors.AsType[*Error](err); !ok || buf != nil {
		t.Errorf("got %d bytes, %v", len(buf), err)
	}
	if buf, err := Resize(nil, 2*slack); err != nil || len(buf) != 2*slack {
		t.Errorf("got %d bytes, %v", len(buf), err)
	}
}
