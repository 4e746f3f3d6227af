package patch

import "testing"

func TestOneHunkSpansAllDifferences(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"1\n2\n3\n4\na\nx\nb\n5\n6\n7\n8\n", "1\n2\n3\n4\nA\nx\nB\n5\n6\n7\n8\n", "@@ -2,9 +2,9 @@\n 2\n 3\n 4\n-a\n-x\n-b\n+A\n+x\n+B\n 5\n 6\n 7\n"},
		{"a\n", "a\na\n", "@@ -1 +1,2 @@\n a\n+a\n"},
		{"", "a", "@@ -0,0 +1 @@\n+a\n\\ No newline at end of file\n"},
	} {
		f := File{OldName: "a", NewName: "b"}
		f.Hunks = append(f.Hunks, oneHunk([]byte(c.old), []byte(c.new)))
		if got := f.String(); got != "--- a\n+++ b\n"+c.want {
			t.Errorf("%q to %q:\n%s", c.old, c.new, got)
		}
	}
}
