package main

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"
)

// printSetting tells what the figures were measured on and against.
func (b *bench) printSetting() {
	fmt.Printf("%d cores of %s, %s/%s, %s", runtime.NumCPU(), processor(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	for _, peer := range []string{"diff", "patch", "git"} {
		version, err := b.output(tool(peer, "--version"))
		if err != nil {
			version = "no " + peer
		}
		version, _, _ = strings.Cut(version, "\n")
		fmt.Print(", ", version)
	}
	fmt.Println(".")
	var trees []string
	for _, r := range releases {
		if version, err := os.ReadFile(b.versionFile(r)); err == nil {
			trees = append(trees, r.name+" is "+strings.TrimSpace(string(version)))
		}
	}
	if len(trees) > 0 {
		fmt.Printf("Debian's linux-source: %s.\n", strings.Join(trees, ", "))
	}
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // Without it, the name is unknown.
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return "an unknown processor"
}

func printHeader(titles ...string) {
	fmt.Println()
	printRow(titles...)
	fmt.Println("|" + strings.Repeat(" --- |", len(titles)))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// verdict returns a finding for the table, and notes it if it misses its target.
func (b *bench) verdict(met bool, finding, target string) string {
	if !met {
		b.misses = append(b.misses, fmt.Sprintf("%s: %s; the target is %s", b.row, finding, target))
	}
	return finding
}

// applyMemory holds applypatch to 1.2 times the size of its patch plus 100 MiB.
func (b *bench) applyMemory(c cost, patchSize int64) { b.within(c, patchSize*6/5+100<<20) }

func (b *bench) within(c cost, limit int64) {
	b.verdict(c.memory < limit, c.memoryText(), "under "+mebibytes(limit))
}

func (c cost) timeText() string {
	switch {
	case c.cutOff:
		return fmt.Sprintf("over %.0f s", c.time.Seconds())
	case c.time < 10*time.Millisecond:
		return fmt.Sprintf("%.1f ms", 1000*c.time.Seconds())
	case c.time < time.Second:
		return fmt.Sprintf("%.0f ms", 1000*c.time.Seconds())
	}
	return fmt.Sprintf("%.2f s", c.time.Seconds())
}

func (c cost) memoryText() string {
	if c.memory == 0 {
		return ""
	}
	return mebibytes(c.memory)
}

func mebibytes(n int64) string { return thousands(int((n+1<<19)>>20)) + " MiB" }

func thousands(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", thousands(n/1000), n%1000)
}
