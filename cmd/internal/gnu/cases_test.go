//go:build unix

package gnu_test

import (
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

const (
	drifted = `e 's/^15$/x/; 1s/^/0\n/' f; `
	dated   = `e '1s/$/\t2020-01-01 10:00:00.5 +0100/; 2s/$/\t2021-02-03 04:05:06.25 +0100/' ../p; `
	second  = `cp f h; { cat ../p; echo words; sed 's,/f,/h,' ../p; } >../q; mv ../q ../p; `

	creation = `p '--- /dev/null\n+++ b/d/n\n@@ -0,0 +1,2 @@\n+a\n+b\n'; `
	deletion = `p '--- a/d/n\n+++ /dev/null\n@@ -1,2 +0,0 @@\n-a\n-b\n'; `
	filling  = `p '--- a/d/n\n+++ b/d/n\n@@ -0,0 +1,2 @@\n+a\n+b\n'; `
	epoch    = `p '--- a/d/n\t2020-01-01 00:00:00 +0000\n+++ b/d/n\t1970-01-01 01:00:00 +0100\n@@ -1,2 +0,0 @@\n-a\n-b\n'; `
	hollow   = `mkdir d; : >d/n`
	full     = `mkdir d; printf 'a\nb\n' >d/n`
	overfull = `mkdir d; printf 'a\nb\nc\n' >d/n`

	rename     = `p 'diff --git a/f b/d/h\nsimilarity index 100%%\nrename from f\nrename to d/h\n'; `
	renameEdit = `p 'diff --git a/f b/h\nrename from f\nrename to h\n--- a/f\n+++ b/h\n@@ -1,2 +1,2 @@\n-1\n+one\n 2\n'; `
	chmod      = `p 'diff --git a/f b/f\nold mode 100644\nnew mode 100755\n'; `
	newEmpty   = `p 'diff --git a/e b/e\nnew file mode 100755\nindex 0000000..e69de29\n'; `
	goneEmpty  = `p 'diff --git a/e b/e\ndeleted file mode 100644\nindex e69de29..0000000\n'; `
	newLink    = `p 'diff --git a/l b/l\nnew file mode 120000\n--- /dev/null\n+++ b/l\n@@ -0,0 +1 @@\n+f\n\\ No newline at end of file\n'; `
	threeWays  = `seq 20 | sed 's/^5$/five\nV/; s/^8$/8\nnew/; /^11$/d' >../g; d -u f ../g >../p; `

	directions = "-p1 | -p1 -N | -p1 -t | -p1 -f | -p1 -R | -p1 -Rfs | -p1 -Rts | -p1 -b --verbose"
	merges     = "--merge | --merge=diff3 | -ms | --merge --verbose"
	quilt      = "-p1 --backup --prefix=.pc/P/ -f -r $DIR/rej --no-backup-if-mismatch"
	dpkg       = "-t -F 0 -N -p1 -u -V never -E -b -B .pc/P/ --reject-file=-"
)

// agreements are scenes, each with command lines separated by "|".
var agreements = []struct{ name, script, lines string }{
	{"plain", ``, directions + "| | -p0 | -p0 -f | -p0 -ts | -p5 -s | -p0 --verbose | --dry-run | f ../c | -i ../c --verbose | f ../n --verbose | -n f ../n" +
		"| -u | -c -i ../c | -i - | f - | -D X | -g 0 | -x 0 | -d .. -d work | -d .. work/f | ../work/f -b | $DIR/work/f -b | -l | -E | -Z" +
		"| --str=1 --dry --sil | -sp1 | -p 1 -F +1 | -- f | f -s | -b .x f ../p | -i ../p f ../c | -F 99999999999999999999 | " + merges + "|" + quilt + "|" + dpkg},
	{"applied", `cp ../g f`, directions + "| -s | -Ns | -ts | -tN | --dry-run | -R --dry-run | -N -r - | -N -o out | --verbose -t | " + merges + "|" + quilt + "|" + dpkg},
	{"drifted", drifted, directions + "| -s | -i ../c | f ../n | --reject-format=context | --reject-format=unified f ../n | --reject-format=unified -i ../c" +
		"| -r R | -r $DIR/R | -r /dev/null | -r - | --posix | POSIXLY_CORRECT=1 | --posix --backup-if-mismatch | --no-backup-if-mismatch | --dry-run" +
		"| -o out | -o $DIR/out -b | -o - | -o out --dry-run | -o out -r R | -p4 f | -D X |" + quilt + "|" + dpkg},
	{"old rejects", drifted + `echo old >f.rej; echo old >f.orig; echo old >R; chmod 755 f`, " | -r R | -o R"},
	{"two files", drifted + second, " | -r R | --verbose | -o out | -b"},
	{"one file twice", `sed s/^10/ten/ ../g >../h; d -u ../g ../h >>../p`, " | -b | -b -V t"},
	{
		"backups", `mkdir d; mv f d; : >d/f.~3~; : >d/f.~09~; e 's,/f,/d/f,' ../p; touch -d 2020-01-01 d/f; chmod 640 d/f`,
		"-p1 -b | -p1 -bVt | -p1 -b -V none | -p1 -b -V simple | -p1 -b -V ex | -p1 -V t | -p1 -B p/ | -p1 -b -B p/q | -p1 -b -Y y/ | -p1 -b -B p/ -Y y -z z" +
			"| -p1 -b -z z -V t | -p1 -b -B $DIR/bak/ | -p1 -b -B $DIR/work/bak/ | -b -B p/ d/f | -p1 -b -B .git/" +
			"| VERSION_CONTROL=never -p1 -b | VERSION_CONTROL=t PATCH_VERSION_CONTROL=simple -p1 -b | VERSION_CONTROL=never SIMPLE_BACKUP_SUFFIX=.s -p1 -b" +
			"| SIMPLE_BACKUP_SUFFIX=.s -p1 -b | SIMPLE_BACKUP_SUFFIX=.s -p1 -b -B p/",
	},
	{"first numbered backup", ``, "-b --version-control=numbered | VERSION_CONTROL=t -b"},

	{"create", creation, directions + "| | -p1 --posix | -p1 -E | -p1 --dry-run | -p1 -o out | e/n | " + quilt + "|" + dpkg},
	{"create over an empty file", creation + hollow, directions},
	{"create again", creation + full, directions + "| -p1 --merge |" + quilt + "|" + dpkg},
	{"create over another file", creation + overfull, directions},
	{"delete", deletion + full, directions + "| -p1 --posix | -p1 --posix -E | -p1 --dry-run --verbose | -p1 -o out | d/n |" + quilt + "|" + dpkg},
	{"delete again", deletion, directions + "|" + quilt + "|" + dpkg},
	{"delete an empty file", deletion + hollow, directions},
	{"delete a longer file", deletion + overfull, directions},
	{"delete another file", deletion + `mkdir d; echo x >d/n`, directions},
	{"delete by date", epoch + full, directions + "| -p1 --posix"},
	{"fill", filling, "-p1 | -p1 -R | -p1 -Rt | -p1 --posix"},
	{"fill again", filling + full, directions + "| -p1 -RE"},

	{"old name", `e '1s/f/f.old/' ../p; cp f f.old`, " | --posix | -R"},
	{"new name", `e '2s/f/f.new/' ../p; mv f f.new`, " | --posix"},
	{"fewest directories", `mkdir d; p '--- x/y/n\n+++ d/long\n@@ -0,0 +1 @@\n+a\n'`, "-p0"},
	{"index", drifted + `e '1s,^,Index: a/f\n,; s,/f$,/x,' ../p; e '1s,^,Index: a/f\n,' ../n`, " | --posix | -p0 f | -i ../n | -p0 -i ../n | -i ../n --verbose"},
	{"index alone", `e '1s/.*/Index: f/; 2d' ../p`, ""},
	{"no names", `e 1,2d ../p`, " | f | -u"},
	{"dots", `e 's,[ab]/f,.//f,' ../p`, "-p0 | -p1"},
	{"absolute name", `e 's,[ab]/f,/nowhere/f,' ../p`, "-p0 | -p2 | "},
	{"name with a parent", creation + `e 's,b/d,b/..,' ../p`, "-p1 -f"},
	{"link out of the tree", creation + `ln -s .. d`, "-p1 -f"},
	{"link out of the tree, to a file", `ln -s .. d; cp f ..; e 's,/f,/d/f,' ../p`, "-p1 -f"},
	{"link in the tree", `ln -s . l; e 's,/f,/l/f,' ../p`, "-p1 -b"},
	{"typed name elsewhere", `mkdir ../d; mv f ../d; mkdir .git; cp ../d/f .git`, ".git/f -b | $DIR/d/f -b | -d .git $DIR/d/f -b -B $DIR/bak"},
	{"file in the way", creation + `: >d`, "-p1"},
	{"link to patch", `mv f h; ln -s h f`, " | f | --follow-symlinks -b | --dry-run | --verbose"},
	{"directory to patch", `rm f; mkdir f; : >f/x`, " | f"},
	{"empty directory to patch", `rm f; mkdir f`, ""},
	{
		"odd names", `for n in 'a b' "a'b" "a'\$b" 'a=b' '~a' 'a~#' 'a"b' é; do echo 1 >"$n"; printf -- '--- %s\t\n+++ %s\t\n@@ -1 +1 @@\n-2\n+3\n' "$n" "$n"; done >../p`,
		"-r - | -r - --quoting-style=literal | -r - --quoting-style=shell-a | -r - --quoting-style=c | QUOTING_STYLE=escape -r - | QUOTING_STYLE=x -r -",
	},

	{"rename", rename, "-p1 | -p1 -b | -p1 -R | -p1 --dry-run | -p1 --verbose | -p1 -o out |" + quilt + "|" + dpkg},
	{"rename again", rename + `mkdir d; mv f d/h`, directions + "| -p1 -R --dry-run"},
	{"rename nothing", rename + `rm f`, "-p1 -f"},
	{"rename over a file", rename + `mkdir d; echo x >d/h`, "-p1 -b"},
	{"rename and edit", renameEdit, "-p1 | -p1 -b"},
	{"rename and fail", renameEdit + `e 1s/1/x/ f`, "-p1"},
	{"rename and edit again", renameEdit + `sed 1s/1/one/ f >h; rm f`, directions},
	{"swap", `echo x >h; p 'diff --git a/f b/h\nrename from f\nrename to h\ndiff --git a/h b/f\nrename from h\nrename to f\n'`, "-p1 | -p1 -b"},
	{"edit and copy", `e '1s,^,diff --git a/f b/f\n,' ../p; printf 'diff --git a/f b/h\ncopy from f\ncopy to h\n' >>../p`, "-p1 | -p1 -b"},
	{"mode", chmod, "-p1 | -p1 -b | -p1 -R | -p0"},
	{"mode of a private file", chmod + `chmod 600 f`, "-p1 | -p1 -R"},
	{"unusual mode", chmod + `e 's/100755/100660/; $s/$/\nindex 1234567..1234567/' ../p`, "-p1"},
	{"created under two names", creation + `e '1s,^,diff --git a/d/n b/m\nnew file mode 100644\n,' ../p`, "-p1"},
	{"created under a stale name", creation + `e '1s,^,diff --git a/m b/d/n\nnew file mode 100644\n,' ../p`, "-p1"},
	{"empty patch", `: >../p`, "-o out f | -o - f | -o out | -o out nope | --dry-run -o out f | -s -o out f"},
	{"mixed line ends", `e 's/$/\r/' f; e '2!s/$/\r/' ../p`, ""},
	{"escaped dashes", dated + `e 's/^-/- -/' ../p`, ""},
	{"new empty file", newEmpty, directions + "| -p1 -E | -p1 --posix |" + dpkg},
	{"new empty file again", newEmpty + `: >e`, "-p1 | -p1 -N | -p1 -R"},
	{"deleted empty file", goneEmpty + `: >e`, "-p1 | -p1 -b | -p1 --posix"},
	{"deleted empty file again", goneEmpty, directions},
	{"deleted empty file has grown", goneEmpty + `echo x >e`, "-p1"},
	{"new link", newLink, "-p1 | -p1 -b | -p1 --dry-run"},
	{"new link again", newLink + `ln -s f l`, "-p1 | -p1 -R | -p1 -Rb"},
	{"file becomes a link", newLink + `echo a >l; { printf 'diff --git a/l b/l\ndeleted file mode 100644\n--- a/l\n+++ /dev/null\n@@ -1 +0,0 @@\n-a\n'; cat ../p; } >../q; mv ../q ../p`, "-p1 | -p1 -b"},

	{"CRLF patch", `e 's/$/\r/' ../p`, " | -s | --binary"},
	{"CRLF file", `e 's/$/\r/' f`, " | -l"},
	{"CRLF in both", `e 's/$/\r/' f; e 's/$/\r/' ../p`, " | --binary"},
	{"indented", `e 's/^/  /' ../p`, " | --verbose"},
	{"trailing text", `echo words >>../p`, " | --verbose"},
	{"context diff that ends in a removal", `sed 's/^17$/x/; $d' f >../g; d -c f ../g >../p`, "--verbose"},
	{"normal diff of an empty file", `: >f; d ../g f >../p`, "-f f"},
	{"blanks", `e 's/^[45]$/&  x\t/' f; e 's/^.[45]$/& x/' ../p`, " | -l"},
	{"missing version", `e '1s/^/Prereq: v1\n/' ../p`, " | -f | -fs | -t | --verbose"},
	{"right version", `e '1s/^/Prereq: 7\n/' ../p`, " | --verbose"},
	{"times", dated + `touch -d '2020-01-01 10:00:00.5 +0100' f`, "-Z | -T | -Zb | -Z --dry-run | -Z -o out"},
	{"times, reversed", dated + `cp ../g f; touch -d '2021-02-03 04:05:06.25 +0100' f`, "-ZR"},
	{"times of another file", dated, "-Z | -Zs | -Zf | -Z --dry-run"},
	{"times and an offset", dated + `e '1s/^/0\n/' f; touch -d '2020-01-01 10:00:00.5 +0100' f`, "-Z | -Zf"},
	{"times without a zone", `e '1s/$/\tWed Jan  1 10:00:00 2020/; 2s/$/\tWed Feb  3 04:05:06 2021/' ../p`, "TZ=Asia/Tokyo -fZ | TZ=Asia/Tokyo -fT"},
	{"ifdef", threeWays, "-D X"},

	{"merge a conflict", threeWays + `e 's/^5$/x/' f`, merges + "| --merge --dry-run | --merge -o out |" + quilt + " --merge"},
	{"merge a part that is there", threeWays + `e 's/^5$/five\nV/' f`, "--merge | -ms"}, // GNU patch 2.7.6 garbles this one with diff3
	{"merge beside a change", threeWays + `e 's/^9$/x/' f`, merges},
	{"merge near a change", threeWays + `e 's/^7$/x/' f`, merges},
	{"merge two insertions", threeWays + `e 's/^8$/8\nother/' f`, merges},
	{"merge with common lines", threeWays + `e 's/^5$/five\nx/; s/^11$/x/' f`, merges},
	{"merge with lines gone", `e 4,6d f`, merges},
	{"merge at an offset", `e '1s/^/0\n0\n/' f`, merges},

	{"usage", ``, "--foo | --foo=1 | -y | -p | -p x | -p -1 | -F '' | --re | --ver | --=x | --strip | --dry-run=1 | a b c | --quoting-style=x | --quoting-style=s" +
		"| -d nope | -i nope | -i . | -B '' | -z '' | -Y '' | -g x | -x y | POSIXLY_CORRECT= f -i ../p | -i f | -i f --verbose | -i /dev/null | -i /dev/null --verbose" +
		"| -i ../n | -c | -n | -u -i ../c"},
}

func TestAgreesWithGNUPatch(t *testing.T) {
	testenv.WatchSource(t)
	for _, c := range agreements {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			dir := scene(t, c.script)
			for line := range strings.SplitSeq(c.lines, "|") {
				tr := trial{scene: dir, line: line}
				theirs, ours := tr.both(t)
				tr.agree(t, theirs, ours)
			}
		})
	}
}

// TestTroubleChangesNothing covers the faults on which both programs exit with
// 2. We say more, and GNU patch may have changed files by then.
func TestTroubleChangesNothing(t *testing.T) {
	for _, c := range []struct{ script, line, want string }{
		{`e '5,$d' ../p`, "", "**** unexpected end of file in patch"},
		{`e '4,$d' ../p`, "", "**** unexpected end of file in patch"},
		{`e '8,$d' ../c`, "-i ../c", "**** unexpected end of file in patch"},
		{`e '6s/^./x/' ../p`, "", "**** malformed patch at line 6"},
		{`e '15s/^./x/' ../p`, "", "**** malformed patch at line 15"},
		{`e '3s/,7/,x/' ../p`, "", "**** malformed patch at line 3"},
		{`e '3s/,7/,9/' ../p`, "", "**** malformed patch at line"},
		{`e '3s/,7/,5/' ../p`, "", "**** malformed patch at line"},
		{`e '7s/^./x/' ../c`, "-i ../c", "**** malformed patch at line 7"},
		{`e '6s/^./x/' ../n`, "f ../n", "**** "},
		{second + `e '27s/^./x/' ../p`, "", "**** malformed patch at line 27"},
		{``, "nope", "**** Can't reopen file nope : No such file or directory"},
		{``, "-o x/y", "**** Can't create file x/y : No such file or directory"},
		{``, "-o ''", "**** Can't create file '' : No such file or directory"},
		{drifted, "-r x/R", "**** Can't create file x/R : No such file or directory; no file was patched"},
		{`ln -s .. l`, "-b -B l/", "leads out of the root"},
		{``, "-e", "ed scripts are not supported"},
		{``, "-V foo", "invalid argument 'foo' for '--version-control or -V option'"},
		{``, "-V n", "ambiguous argument 'n'"},
		{``, "VERSION_CONTROL=x -b", "invalid argument 'x' for '$VERSION_CONTROL'"},
		{``, "--merge=x", "invalid argument 'x' for '--merge'"},
		{``, "--reject-format=x", "invalid argument 'x' for '--reject-format'"},
		{``, "--read-only=x", "invalid argument 'x' for '--read-only'"},
	} {
		t.Run(c.script+c.line, func(t *testing.T) {
			t.Parallel()
			tr := trial{scene: scene(t, c.script), line: c.line}
			theirs, ours := tr.both(t)
			if !strings.Contains(ours.stderr, c.want) {
				t.Errorf("stderr is %q, want %q in it", ours.stderr, c.want)
			}
			tr.agree(t, outcome{code: theirs.code, tree: snapshot(t, tr.scene)}, outcome{code: ours.code, tree: ours.tree})
			if ours.code != 2 {
				t.Errorf("exit %d, want 2", ours.code)
			}
		})
	}
}
