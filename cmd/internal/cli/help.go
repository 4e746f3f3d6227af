package cli

import (
	"fmt"
	"strings"
)

const (
	helpWidth   = 80
	usageColumn = 28 // where the text of a flag starts
)

func (c *Command) help() string {
	var b strings.Builder
	b.WriteString("Examples:\n")
	for _, e := range c.Examples {
		fmt.Fprintf(&b, "  %s\n      %s\n", e.Line, e.Does)
	}
	fmt.Fprintf(&b, "\nUsage: %s [flags] %s\n\n%s\n", c.Name, c.Operands, c.About)
	for _, s := range c.sections() {
		fmt.Fprintf(&b, "\n%s:\n", s.title)
		for _, o := range s.options {
			b.WriteString(o.help())
		}
	}
	fmt.Fprintf(&b, "\n%s\n", c.Exit)
	return b.String()
}

func (o option) help() string {
	head := "  " + strings.Join(o.spellings(), ", ") + o.suffix(o.value)
	if o.short == "" {
		head = "    " + head
	}
	lines := wrap(o.usage, helpWidth-usageColumn)
	margin := "\n" + strings.Repeat(" ", usageColumn)
	if len(head)+2 > usageColumn {
		head += margin
	}
	return fmt.Sprintf("%-*s%s\n", usageColumn, head, strings.Join(lines, margin))
}

// wrap breaks text at spaces into lines of at most width bytes.
func wrap(text string, width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
