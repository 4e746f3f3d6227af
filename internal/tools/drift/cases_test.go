package main

import "testing"

func TestAMergeIntoAnotherFunctionIsNoTruth(t *testing.T) {
	text := func(first, second string) []byte {
		return []byte("\nint init(void)\n{\n\tstart();\n" + first + "}\n\nint stop(void)\n{\n\tend();\n" + second + "}\n")
	}
	base, edited := text("", ""), text("\tlog();\n", "")
	if strayed(base, edited, base, edited) || !strayed(base, edited, base, text("", "\tlog();\n")) {
		t.Error("only the merge that changes stop has strayed")
	}
}
