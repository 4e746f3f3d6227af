package cli

import (
	"fmt"
	"strings"
)

func (c *Command) zsh() string {
	var b strings.Builder
	fmt.Fprintf(&b, "#compdef %s\n\n_arguments -s -S \\\n", c.Name)
	for _, o := range c.options() {
		for _, name := range o.spellings() {
			fmt.Fprintf(&b, "\t'%s' \\\n", o.zshSpec(name))
		}
	}
	b.WriteString("\t'*:file:_files'\n")
	return b.String()
}

// zshEscapes protects text in the brackets of a spec in single quotes.
var zshEscapes = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`, "'", `'\''`, "\n", " ")

// zshSpec describes one spelling of the option to _arguments. Any flag may be
// given again, hence the star.
func (o option) zshSpec(name string) string {
	usage := "[" + zshEscapes.Replace(o.usage) + "]"
	value := ":" + zshEscapes.Replace(o.value) + ":" + o.zshAction()
	long := strings.HasPrefix(name, "--")
	switch {
	case o.value == "", o.optional && !long:
		return "*" + name + usage
	case o.optional:
		return "*" + name + "=-" + usage + ":" + value
	case long:
		return "*" + name + "=" + usage + value
	}
	return "*" + name + "+" + usage + value
}

func (o option) zshAction() string {
	switch o.completion() {
	case offerWords:
		return "(" + strings.Join(o.words, " ") + ")"
	case offerFiles:
		return "_files"
	case offerDirs:
		return "_files -/"
	default:
		return " "
	}
}
