package patch_test

import (
	"strings"
	"testing"
)

func TestAFunctionKeepsItsHeadingAgainstAWeakName(t *testing.T) {
	table := func(name, last string) string {
		entry := func(name, stop string) string {
			return "\t{\n\t\t.name = \"" + name + "\",\n\t\t.format = I2S,\n\t\t.rate = 48,\n\t\t.capture = 1,\n\t\t.stop = " + stop +
				",\n\t\t.ops = &ops,\n\t\t.link = 2,\n\t},\n"
		}
		return "struct link " + name + "[] = {\n" + entry("play", "1") + entry("mic0", "1") + entry("mic1", last) + "};\n\n"
	}
	function := func(name, lock string) string {
		return "/*\n * Polls and then " + name + "s.\n */\nint " + name + "(void)\n{\n\tint a;\n\tint b;\n\tint ret;\n\n\t" + lock +
			"\n\n\tret = poll();\n\tif (ret)\n\t\treturn ret;\n\tclear();\n\tint b;\n\tint ret;\n\n\tunlock();\n\treturn 0;\n}\n\n"
	}
	for _, c := range []struct{ old, new, want string }{
		{table("first", "1") + table("second", "1"), table("first", "1") + table("second", "0"), "struct link second[] = {"},
		{function("read", "lock();") + function("write", "lock();"), function("read", "LOCK();") + function("write", "lock();"), "int read(void)"},
	} {
		p := diffTexts(t, c.old, c.new, nil)
		if got := p.Files[0].Hunks[0].Heading; got != c.want || !strings.HasPrefix(written(t, p), "index ") {
			t.Errorf("the heading is %q, want %q and hashes:\n%s", got, c.want, written(t, p))
		}
	}
}
