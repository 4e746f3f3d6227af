package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

var ownCgroupLimit = sync.OnceValue(func() int64 { return cgroupLimit(os.DirFS("/")) })

func rooms(h heap) []room {
	all := []room{{"the limit of the cgroup", ownCgroupLimit() - h.used}}
	var machine syscall.Sysinfo_t
	if syscall.Sysinfo(&machine) == nil {
		total := (int64(machine.Totalram) + int64(machine.Totalswap)) * int64(machine.Unit)
		all = append(all, room{"the machine", total - h.used})
	}
	space, data := rlimit(syscall.RLIMIT_AS), rlimit(syscall.RLIMIT_DATA)
	if min(space, data) == math.MaxInt64 {
		return all
	}
	// Go takes addresses in steps of this size, and never gives them back. Those
	// that are free again may be in pieces, so only half of them count.
	const arena = 64 << 20
	spaceUsed, dataUsed := mapped()
	return append(all,
		room{"the limit on address space", max(space-spaceUsed-arena, h.free/2)},
		room{"the limit on data size", max(data-dataUsed, h.free/2)})
}

func rlimit(resource int) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil {
		return math.MaxInt64
	}
	return int64(min(limit.Cur, math.MaxInt64))
}

// mapped returns the size of the address space, and of the data in it. Without
// /proc both are 0.
func mapped() (space, data int64) {
	text, _ := os.ReadFile("/proc/self/statm")
	var other int64
	_, _ = fmt.Sscan(string(text), &space, &other, &other, &other, &other, &data)
	page := int64(os.Getpagesize())
	return space * page, data * page
}

// cgroupLimit returns the lowest limit of this process's cgroup and of those above
// it, in either version of cgroups. A container sees only the upper ones.
func cgroupLimit(root fs.FS) int64 {
	lowest := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for dir := path.Join("/", group); ; dir = path.Dir(dir) {
			text, _ := fs.ReadFile(root, path.Join(mount, dir, file))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				lowest = min(lowest, limit)
			}
			if dir == "/" {
				break
			}
		}
	}
	return lowest
}
