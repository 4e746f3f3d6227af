package gnu

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
)

// groups holds every option once, in the order of the help and the manual page.
var groups = []cli.Group{
	{Title: "Everyday options", Flags: "strip input directory reverse forward dry-run backup quiet silent"},
	{Title: "Where a hunk may go", Flags: "fuzz ignore-whitespace batch force"},
	{Title: "If a hunk does not fit", Flags: "merge reject-file reject-format"},
	{Title: "Writing files", Flags: "output remove-empty-files ifdef set-time set-utc read-only follow-symlinks"},
	{Title: "Backups", Flags: "backup-if-mismatch no-backup-if-mismatch version-control prefix basename-prefix suffix"},
	{Title: "Reading patches", Flags: "unified context normal binary"},
	{Title: "Other options", Flags: "posix verbose quoting-style get ed debug help version"},
}

func help() string {
	var b strings.Builder
	b.WriteString("Usage: patch [OPTION]... [ORIGFILE [PATCHFILE]]\n\n" +
		"This is applypatch with the command line of GNU patch. It never asks questions.\n")
	for _, g := range groups {
		fmt.Fprintf(&b, "\n%s:\n", g.Title)
		for name := range strings.FieldsSeq(g.Flags) {
			o := options[slices.IndexFunc(options, func(o option) bool { return o.long == name })]
			fmt.Fprintf(&b, "  %-28s %s\n", o.synopsis(), o.help)
		}
	}
	b.WriteString("\nExit 0: all was applied. 1: something was not. 2: trouble; nothing was changed.\n")
	return b.String()
}

// synopsis returns an option as the help shows it, such as "-p, --strip=NUM".
func (o option) synopsis() string {
	short, value := "    ", ""
	if o.short != "" {
		short = "-" + o.short + ", "
	}
	if o.needsValue() {
		value = "=" + o.value
	} else if o.value != "" {
		value = "[=" + o.value[1:]
	}
	return short + "--" + o.long + value
}

// manual describes the command for its manual page. The flags in it parse nothing.
func manual() *cli.Command {
	flags := new(cli.Flags)
	for _, o := range options {
		if o.value == "" {
			flags.Bool(new(bool), o.long, o.short, o.help)
			continue
		}
		// The word in backquotes names the value.
		value := strings.Trim(o.value, "[]")
		usage := strings.Replace(o.help, value, "`"+value+"`", 1)
		if usage == o.help {
			usage = "`" + value + "`: " + usage
		}
		if f := flags.Func(nil, o.long, o.short, usage); !o.needsValue() {
			f.Bare = value
		}
	}
	return &cli.Command{
		Name:     "patch",
		Summary:  "apply a patch by the rules of GNU patch, in one transaction",
		Operands: "[ORIGFILE [PATCHFILE]]",
		Flags:    flags,
		Groups:   groups,
		About: `This is applypatch, run through a link named patch or with --gnu as its first
argument. It takes the command line of GNU patch 2.7.6 and follows its rules,
messages, rejects, backups and exit codes. It never asks questions.

A hunk goes to the nearest place that fits, and the hunks that fit are applied
even if others fail. Unlike GNU patch, it reads the whole patch first, refuses
one in which an added or removed line belongs to no hunk, and writes all files
or none. It runs no ed scripts.

It reads PATCH_VERSION_CONTROL or VERSION_CONTROL, SIMPLE_BACKUP_SUFFIX,
QUOTING_STYLE, PATCH_GET and POSIXLY_CORRECT from the environment.
share/doc/mkpatch/docs/gnu.md lists every difference from GNU patch.`,
		Exit: `0 if every hunk was applied. 1 if a hunk failed, a file was not found or the
patch was applied already; the rest was applied. 2 on trouble, such as a
malformed patch; no file was patched.`,
		Examples: []cli.Example{
			{Line: "patch -p1 < fix.patch", Does: "Apply a patch from git or diff -ru."},
			{Line: "patch -p1 -R --dry-run -i fix.patch", Does: "See whether it can be undone."},
			{Line: "PATH=/usr/libexec/mkpatch:$PATH quilt push -a", Does: "Let quilt use this patch."},
		},
	}
}
