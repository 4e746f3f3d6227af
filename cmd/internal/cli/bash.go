package cli

import (
	"fmt"
	"strings"
)

// bashScript takes the command's name, the cases for values, and the flags. It
// needs neither the bash-completion package nor a bash newer than macOS has.
const bashScript = `# bash completion for %[1]s
_%[1]s() {
	local word=$2 flag=$3 offer=(-f) line
	# bash splits --flag=value into three words.
	if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
		flag+== word=
	elif [[ $flag == = ]]; then
		flag=${COMP_WORDS[COMP_CWORD-2]}=
	fi
	case $flag in
%[2]s	*) [[ $word == -* ]] && offer=(-W '%[3]s') ;;
	esac
	COMPREPLY=()
	while IFS= read -r line; do
		COMPREPLY+=("$line")
	done < <(compgen "${offer[@]}" -- "$word")
}
complete -o filenames -F _%[1]s %[1]s
`

func (c *Command) bash() string {
	var cases strings.Builder
	var flags []string
	for _, o := range c.options() {
		flags = append(flags, o.spellings()...)
		if o.value == "" {
			continue
		}
		patterns := []string{"--" + o.long + "="}
		if !o.optional {
			patterns = append(o.spellings(), patterns...)
		}
		fmt.Fprintf(&cases, "\t%s) offer=(%s) ;;\n", strings.Join(patterns, " | "), o.compgen())
	}
	return fmt.Sprintf(bashScript, c.Name, cases.String(), strings.Join(flags, " "))
}

// compgen returns the arguments with which compgen lists the option's values.
func (o option) compgen() string {
	switch o.completion() {
	case offerFiles:
		return "-f"
	case offerDirs:
		return "-d"
	default:
		return "-W '" + strings.Join(o.words, " ") + "'"
	}
}
