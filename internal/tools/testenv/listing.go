package testenv

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// Listing returns a code block of a page in the docs, so that a test runs the
// very text that users read. The block is the one whose fence names it after the
// language, as in "```sh deploy.sh".
func Listing(t testing.TB, page, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(Root(), page))
	if err != nil {
		t.Fatal(err)
	}
	block := regexp.MustCompile("(?ms)^```\\w+ " + regexp.QuoteMeta(name) + "\n(.*?)^```$")
	matches := block.FindAllSubmatch(text, -1)
	if len(matches) != 1 {
		t.Fatalf("%s has %d code blocks named %s, want 1", page, len(matches), name)
	}
	return string(matches[0][1])
}
