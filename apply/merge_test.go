package apply_test

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/patch"
)

// mergeInto applies the change from old to new to a text, with markers for what does not fit.
func mergeInto(t rapid.TB, text, old, new string, withBase bool) (string, error) {
	t.Helper()
	p, err := patch.Parse(strings.NewReader(patch.DiffText("a/f", "b/f", old, new)), nil)
	if err != nil {
		t.Fatal(err)
	}
	opts := &apply.Options{OnMisfit: apply.Merge}
	if withBase {
		opts.BaseContent = []byte(old)
	}
	got, _, err := apply.Bytes(context.Background(), []byte(text), opts, p)
	return string(got), err
}

func TestMergeMarksOnlyWhatConflicts(t *testing.T) {
	text := strings.NewReplacer(" ", "\n", "<", "<<<<<<< in the file", "|", "||||||| before the patch", "=", "=======", ">", ">>>>>>> after the patch").Replace
	const old, new = "one two three four five six seven eight nine ", "one two three FOUR five SIX seven eight nine "
	for name, c := range map[string]struct{ file, want string }{
		"one change is there": {"one two three FOUR five six seven eight nine ", new},
		"one conflicts":       {"one two three 4 five six seven eight nine ", "one two three < 4 | four = FOUR > five SIX seven eight nine "},
		"marked by release 1": {"one two three < 4 five six | four five six = FOUR five SIX > seven eight nine ", ""},
	} {
		want := text(cmp.Or(c.want, c.file))
		for _, withBase := range []bool{false, true} {
			for _, file := range []string{text(c.file), want} {
				if got, err := mergeInto(t, file, text(old), text(new), withBase); got != want || (err != nil) != strings.Contains(want, "<") {
					t.Errorf("%s, with a base %v: got %v and\n%s", name, withBase, err, got)
				}
			}
		}
	}
}

func TestMergeMarksNothingInWhatFuzzHasMade(t *testing.T) {
	const (
		head, foot = "\"\"\"A module\"\"\"\n\n", "author = 1\ncredits = 2\nversion = 3\n"
		removed    = "import types\nimport typing\n\n"
		upstream   = head + "from future import print\n\n"
	)
	for _, file := range []string{upstream + removed + foot, upstream + foot} {
		if got, _ := mergeInto(t, file, head+removed+foot, head+foot, false); got != upstream+foot {
			t.Errorf("got:\n%s", got)
		}
	}
	edited := head + "import types\nimport typing, os\n\n" + foot
	if got, _ := mergeInto(t, edited, head+removed+foot, head+foot, false); !strings.Contains(got, "<<<<<<<") {
		t.Errorf("no conflict with an edit of the removed lines:\n%s", got)
	}
}

func TestABaseDoesNotMergeIntoACopy(t *testing.T) {
	body := func(word string, n int) (text string) {
		for i := range n {
			text += fmt.Sprintf("    %s(%d)\n", word, i)
		}
		return text
	}
	// The copy is more like the base than the original is now.
	end := body("close", 7)
	old := "class Stack:\n" + body("push", 200) + end
	file := "class Stack:\n" + body("append", 200) + end + "\nclass AsyncStack:\n" + body("push", 200) + end
	got, err := mergeInto(t, file, old, strings.Replace(old, "close(3)", "shut(3)", 1), true)
	if want := "hunk 1 of 1 merges at line 411, but its context points to line 202"; got != file || err == nil || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("changed %v, and the error is %v", got != file, err)
	}
}

func TestASecondMergeFindsItsChangeInAMovedStanza(t *testing.T) {
	entry := func(name, value, since string) string {
		return "## " + name + "\n\nType: boolean\n\nDefault: " + value + "\n\nSince: " + since + "\n\n"
	}
	file := func(entries ...string) string { return "head\n" + strings.Join(entries, "") + "tail\n" }
	acorn, odd := entry("acorn", "false", "1.0.0"), entry("is-odd", "true", "2.1.0")
	old, new := file(acorn, odd, entry("kleur", "false", "1.0.0")), file(acorn, odd, entry("kleur", "null", "1.0.0"))
	want := file(acorn, entry("kleur", "null", "9.9"), odd)
	for _, text := range []string{file(acorn, entry("kleur", "false", "9.9"), odd), want} {
		if got, err := mergeInto(t, text, old, new, true); got != want || err != nil {
			t.Errorf("got %v and\n%s", err, got)
		}
	}
}

func TestASecondMergeChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var old []string
		for i := range rapid.IntRange(10, 30).Draw(t, "lines") {
			old = append(old, fmt.Sprintf("%c%c()\n", 'a'+i%5, 'a'+i/5))
		}
		edited := func() string {
			lines := slices.Clone(old)
			for range rapid.IntRange(1, 5).Draw(t, "edits") {
				i := rapid.IntRange(0, len(lines)-1).Draw(t, "line")
				fresh := fmt.Sprintf("set %d, %d\n", i, rapid.IntRange(0, 1).Draw(t, "value"))
				lines[i] = rapid.SampledFrom([]string{"", fresh, old[i] + fresh}).Draw(t, "edit")
			}
			return strings.Join(lines, "")
		}
		ours, theirs, withBase := edited(), edited(), rapid.Bool().Draw(t, "with a base")
		once, err := mergeInto(t, ours, strings.Join(old, ""), theirs, withBase)
		if err == nil && !withBase {
			return // every hunk was placed, and nothing was merged
		}
		if twice, _ := mergeInto(t, once, strings.Join(old, ""), theirs, withBase); twice != once {
			t.Fatalf("patch:\n%s\nfile:\n%s\nonce:\n%s\ntwice:\n%s", patch.DiffText("a", "b", strings.Join(old, ""), theirs), ours, once, twice)
		}
	})
}
