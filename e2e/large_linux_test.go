package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// inShellWith runs a script among some files, and returns its output.
func inShellWith(t *testing.T, files map[string][]byte, script string) (string, error) {
	t.Helper()
	dir := t.TempDir()
	for name, data := range files {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(testenv.Command("mkpatch"))+":"+os.Getenv("PATH"), "GIT_CEILING_DIRECTORIES="+dir)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestPeersTakeThePatchOfLargeFiles(t *testing.T) {
	git, gnuPatch := testenv.Peer(t, "git"), testenv.Peer(t, "patch")
	var text []byte
	for i := range 1_000_000 {
		text = fmt.Appendf(text, "row %d of the dump\n", i)
	}
	image := make([]byte, 18<<20) // more than one instruction can copy
	_, _ = rand.NewChaCha8([32]byte{}).Read(image[1:])
	files := map[string][]byte{
		"old/dump": text, "new/dump": slices.Concat(text[20:9_000_000], []byte("new\n"), text[9_000_100:], []byte("end")),
		"old/image": image, "new/image": slices.Concat(image[:100], image[5000:9000], []byte("new"), image[100:5000], image[9000:]),
	}
	out, err := inShellWith(t, files, `
		mkpatch old new > p
		test $(wc -c < p) -lt 2000
		verifypatch old new p
		cp -r old work
		cd work
		`+git+` apply ../p
		diff -rq . ../new
		applypatch -R ../p
		diff -rq . ../old
		mkpatch --verify ../old/dump ../new/dump > ../q
		`+gnuPatch+` -F0 dump ../q
		cmp dump ../new/dump
		applypatch --target dump ../q`)
	if err != nil || !strings.Contains(out, "already applied: dump") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestALargePatchIsAppliedInLessMemoryThanItsSize(t *testing.T) {
	files := map[string][]byte{"old/f": []byte("a\nb\nc\n"), "new/f": []byte("a\nB\nc\n"), "series/series": []byte("../p -R\n")}
	line := strings.Repeat("x", 1000)
	for i := range 200 {
		files[fmt.Sprint("new/", i)] = bytes.Repeat(fmt.Appendln(nil, i, line), 1000)
	}
	out, err := inShellWith(t, files, `
		mkpatch old new > p
		cp -r old work
		(ulimit -d 190000; applypatch -q --no-sync -d work < p)
		diff -rq work new
		applypatch --stat p
		applypatch -q --no-sync -d work series
		diff -rq work old`)
	if err != nil || !strings.Contains(out, "201 files changed, 200001 insertions(+), 1 deletion(-)") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestAJobWithoutRoomIsRefusedByName(t *testing.T) {
	files := map[string][]byte{
		"old/f": []byte("a\n"), "short": bytes.Repeat([]byte("a\nb\n"), 3<<20), "other": bytes.Repeat([]byte("b\nc\n"), 3<<20),
		"q": []byte("--- big\n+++ big\n@@ -1,2 +1,2 @@\n-a\n+b\n c\n"),
		"r": []byte("--- big\n+++ big\n@@ -1,2 +1,2 @@\n-b\n+d\n c\n"),
		"p": []byte("--- a/huge\n+++ b/huge\n@@ -1 +1 @@\n-a\n+b\n"),
	}
	const setUp = "mkdir new; truncate -s 2G new/huge; printf 'a\\nc\\n' > big; (cat big; seq 200000) > long; truncate -s 500M long; truncate -s 160M big; ulimit -d 400000; exec "
	for command, name := range map[string]string{
		"mkpatch old new":                   "huge",
		"mkpatch old/f new/huge":            "new/huge",
		"mkpatch short other":               "short with other",
		"applypatch -d new p":               "huge",
		"applypatch --max-size 3G new/huge": "new/huge",
		"verifypatch /dev/null new/huge p":  "new/huge",

		"mkpatch --color=always /dev/null short": "short",
		"mkpatch --format=html /dev/null short":  "short",
		"mkpatch --format=distance short other":  "short with other",
		"mkpatch --format=json -a /dev/null big": "big",
		"mkpatch --verify -a /dev/null big":      "big",
		"applypatch -o out --target big q":       "big",
		"applypatch --target long q r":           "long", // Only a search can show that they are not there yet.
		"applypatch -o out -d new p":             "huge",
		"applypatch -o out --target new/huge p":  "new/huge",
	} {
		out, err := inShellWith(t, files, setUp+command)
		if err == nil || err.Error() != "exit status 2" || !strings.Contains(out, name+": not enough memory") || strings.Count(out, "\n") != 1 {
			t.Errorf("%s: %v\n%.500s", command, err, out)
		}
	}
}

func TestALargeFileComesAndGoesInTheMemoryOfItsPatch(t *testing.T) {
	out, err := inShellWith(t, nil, `
		mkdir old new
		truncate -s 160M new/big
		mkpatch -a old new > p
		ulimit -d 380000
		applypatch -d new p
		applypatch --no-sync -R -d new p
		test ! -e new/big`)
	if err != nil || !strings.Contains(out, "already applied: big") {
		t.Errorf("%v\n%.500s", err, out)
	}
}

func TestASparseFileStaysSparse(t *testing.T) {
	out, err := inShellWith(t, nil, `
		mkdir old new dense
		truncate -s 20M old/image
		test $(du -k old/image | cut -f1) -lt 100 || exit 0 # The file system has no holes.
		cat old/image > dense/image
		truncate -s 25000001 new/image
		for at in 0 4095 262143 9000000; do printf ab | dd of=new/image bs=1 seek=$at conv=notrunc 2> /dev/null; done
		mkpatch old new > p
		applypatch -d old p
		cmp old/image new/image
		test $(du -k old/image | cut -f1) -lt 1000
		test $(du -k dense/image | cut -f1) -gt 20000 || exit 0 # The file system compresses.
		applypatch -d dense p
		cmp dense/image new/image
		test $(du -k dense/image | cut -f1) -gt 24000`)
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
