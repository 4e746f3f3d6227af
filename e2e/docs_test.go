package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// docPages returns the text of the README and the pages in docs/, by path.
func docPages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no pages in docs/: %v", err)
	}
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(testenv.Root(), "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

var flagInHelp = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)`)

// TestFlagsAreDocumented looks for each flag of a command on the command's own
// page, or on install.md for those that all commands have.
func TestFlagsAreDocumented(t *testing.T) {
	testenv.WatchSource(t)
	pages := docPages(t)
	page := func(name string) string { return pages[filepath.Join(testenv.Root(), "docs", name+".md")] }
	for _, name := range []string{"mkpatch", "applypatch", "verifypatch"} {
		help, err := exec.Command(testenv.Command(name), "--help").Output()
		flags := flagInHelp.FindAllStringSubmatch(string(help), -1)
		if err != nil || len(flags) == 0 {
			t.Fatalf("%s --help lists no flags: %v", name, err)
		}
		words := regexp.MustCompile(`[\w-]+`).FindAllString(page(name)+page("install"), -1)
		for _, spellings := range flags {
			for _, flag := range spellings[1:] {
				if flag != "" && !slices.Contains(words, flag) {
					t.Errorf("docs/%s.md does not mention %s", name, flag)
				}
			}
		}
	}
}

var (
	fencedCode = regexp.MustCompile("(?ms)^ *```.*?^ *```$")
	inlineCode = regexp.MustCompile("`[^`\n]*`")
	// A target with a colon is a URL.
	relativeLink = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor  = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func TestLinksResolve(t *testing.T) {
	pages := docPages(t)
	count := 0
	for path, text := range pages {
		prose := inlineCode.ReplaceAllString(fencedCode.ReplaceAllString(text, ""), "")
		for _, link := range relativeLink.FindAllStringSubmatch(prose, -1) {
			count++
			target, anchor := path, link[2]
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", filepath.Base(path), err)
			} else if anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s: %s has no heading #%s", filepath.Base(path), filepath.Base(target), anchor)
			}
		}
	}
	if count == 0 {
		t.Error("found no links")
	}
}

func TestReadmeListsEveryPage(t *testing.T) {
	pages := docPages(t)
	_, table, _ := strings.Cut(pages[filepath.Join(testenv.Root(), "README.md")], "\n## Documentation\n")
	for path := range pages {
		if name := filepath.Base(path); name != "README.md" && !strings.Contains(table, "(docs/"+name+")") {
			t.Errorf("the table in the README lacks docs/%s", name)
		}
	}
}

// anchors returns the names that GitHub gives to the headings of a page.
func anchors(text string) []string {
	var names []string
	for _, h := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(text, ""), -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
	}
	return names
}
