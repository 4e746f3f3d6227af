package patch_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/patch"
)

func spelledCommits(commits []patch.Commit) string {
	var b strings.Builder
	for _, c := range commits {
		fmt.Fprintf(&b, "%s|%s|%s|%q\n", c.Author, c.Date.Format(time.RFC3339), c.Subject, c.Body)
	}
	return b.String()
}

func TestCommitsAreDecoded(t *testing.T) {
	const undated = "|0001-01-01T00:00:00Z|"
	for name, c := range map[string]struct{ text, want string }{
		"no message": {swapX, undated + `|""`},
		"encoded": {
			"From: =?koi8-r?b?6dfBzg==?= <i@example.org>\nDate: Wed, 1 May 2024 10:00:00 +0200 (CEST)\n" +
				"Subject: Re: [PATCH v2 1/3] [net] =?iso-8859-1?q?gr=F6=DFer?=\n and more\nContent-Type: text/plain; charset=windows-1252\n" +
				quotedMIME + "5 =80 a li=\nne\n\nFixes: 1\n---\nnot this\n" + swapX,
			`Иван <i@example.org>|2024-05-01T10:00:00+02:00|[net] größer and more|"5 € a line\n\nFixes: 1"`,
		},
		"sent for another":  {mailHead + "\nFrom: \"Lee, B.\" <b@example.org>\n\nNote: why\n" + swapX, "Lee, B. <b@example.org>" + undated + `x|"Note: why"`},
		"old address":       {withCRLF("From: b@example.org (B)\nSubject: y\n\nOne\ntwo\n\n" + swapX), "B <b@example.org>" + undated + `y|"One\ntwo"`},
		"after a quotation": {"From: c\nSubject: 0\n\n" + swapY + "---\n" + mailHead + "\n" + swapX, "A <a@example.com>" + undated + `x|""`},
		"cover letter":      {"From: c\nSubject: 0\n\nAll.\n" + mailHead + "\n" + swapX, "A <a@example.com>" + undated + `x|""`},
		"attached":          {attached("\n" + swapX), "A <a@example.com>" + undated + `x|"See below."`},
		"forwarded":         {attached("\nFrom: B\nSubject: y\n\nWhy.\n" + swapX), "B" + undated + `y|"Why."`},
		"quoted diff":       {mailHead + "\n" + swapY + "---\n x | 2 +-\n\n" + swapX, "A <a@example.com>" + undated + fmt.Sprintf("x|%q", strings.TrimSpace(swapY))},
		"one line":          {"1234567 One\n" + gitX + swapX, undated + `One|""`},
		"hg export": {
			"# HG changeset patch\n# User Jörg <j@example.org>\n# Date 1714550400 -7200\n#      Wed May 01 10:00:00 2024 +0200\n" +
				"# Node ID 24a64795e645\n# Parent  000000000000\n# 1 fixed\n\n24a64795e645 broke it.\n\ndiff -r 000000000000 -r 24a64795e645 x\n" + swapX,
			`Jörg <j@example.org>|2024-05-01T10:00:00+02:00|# 1 fixed|"24a64795e645 broke it."`,
		},
		"hg log": {
			"changeset:   0:24a64795e645\nuser:        J\ndate:        Wed May 01 10:00:00 2024 +0200\nsummary:     Fix\n\n" + swapX,
			`J|2024-05-01T10:00:00+02:00|Fix|""`,
		},
	} {
		if got := spelledCommits(parsed(t, c.text, nil).Commits); got != c.want+"\n" {
			t.Errorf("%s: got\n%swant\n%s", name, got, c.want)
		}
	}
}

// runGit runs git in dir with input on its stdin.
func runGit(t *testing.T, dir, input string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Peer(t, "git"), append([]string{"-c", "user.name=C", "-c", "user.email=c@example.org"}, args...)...)
	cmd.Dir, cmd.Stdin = dir, strings.NewReader(input)
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("git %s: %v\n%s\n%s", args, err, out, input)
	}
	return string(out)
}

func TestSeriesGoesBackThroughGit(t *testing.T) {
	dir := twoCommits(t)
	date := time.Date(2024, 5, 1, 10, 0, 0, 0, time.FixedZone("", -5*3600))
	commits := []patch.Commit{
		{Author: "Zoë Größe <z@example.org>", Date: date, Subject: strings.Repeat("Größer, ", 12) + "yes", Body: "Why.\n\n  - indented\n\nFrom here on: é"},
		{Author: `Lee, B. "Q" Ann <b@example.org>`, Date: date.Add(time.Hour), Subject: "Add CRLF"},
		{Author: "A <a@example.org>", Date: date.Add(2 * time.Hour), Subject: "Add more", Body: "Signed-off-by: A <a@example.org>"},
	}
	runGit(t, dir, "", "reset", "-q", "--hard")
	runGit(t, dir, "", "tag", "base", "HEAD~")
	for i, c := range commits {
		amend := "--no-amend"
		if i == 0 {
			amend = "--amend"
		}
		for name, text := range map[string]string{fmt.Sprint("docs", i): "text\n", fmt.Sprint("code", i): "code" + strings.Repeat("\r", i%2) + "\n"} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		runGit(t, dir, "", "add", "-A")
		runGit(t, dir, c.Subject+"\n\n"+c.Body, "commit", "-q", amend, "-F-", "--author="+c.Author, "--date="+c.Date.Format(time.RFC3339))
	}
	runGit(t, dir, "", "tag", "top")
	const show = "--format=%an <%ae> %aI%n%B"
	history := runGit(t, dir, "", "log", show, "--raw", "base..top")
	am := func(p *patch.Patch) {
		t.Helper()
		var mailbox strings.Builder
		if err := p.WriteMailbox(&mailbox); err != nil {
			t.Fatal(err)
		}
		if again := parsed(t, mailbox.String(), nil); len(p.Commits) == len(again.Commits) && spelled(again)+spelledCommits(again.Commits) != spelled(p)+spelledCommits(p.Commits) {
			t.Errorf("it reads back as\n%s%s", spelledCommits(again.Commits), spelled(again))
		}
		runGit(t, dir, "", "checkout", "-q", "--detach", "base")
		runGit(t, dir, mailbox.String(), "am")
	}
	var p *patch.Patch
	for _, command := range []string{
		"format-patch --stdout --cover-letter", "format-patch --stdout --attach", "format-patch --stdout --no-stat --from=S<s@example.org>",
		"log -p --reverse", "log -p --reverse --stat --pretty=fuller --date=iso --color", "log -p --reverse --date=raw",
	} {
		p = parsed(t, runGit(t, dir, "", append(strings.Fields(command), "--binary", "-C", "base..top")...), nil)
		if got, want := spelledCommits(p.Commits), spelledCommits(commits); got != want {
			t.Fatalf("git %s: got\n%swant\n%s", command, got, want)
		}
		if am(p); runGit(t, dir, "", "log", show, "--raw", "base..") != history {
			t.Fatalf("git %s: git am gives\n%s\nwant\n%s", command, runGit(t, dir, "", "log", show, "--raw", "base.."), history)
		}
	}

	p.Commits = p.Commits[1:]
	p.Files = slices.DeleteFunc(p.Files, func(f *patch.File) bool { return strings.HasPrefix(f.Path(), "docs") || f.Path() == "code1" })
	p.Commits[1].Body = "From: me\n---\ndiff -u\nend"
	am(p)
	const want = "A <a@example.org> 2024-05-01T12:00:00-05:00\nAdd more\n\n From: me\n ---\n diff -u\nend\n\n\ncode2\n"
	if got := runGit(t, dir, "", "log", show, "--name-only", "base.."); got != want {
		t.Errorf("after filtering, git am gives\n%q\nwant\n%q", got, want)
	}
}

func TestMailboxNeedsAuthors(t *testing.T) {
	for _, p := range []*patch.Patch{parsed(t, "commit 1234567\nAuthor: A\n\n"+swapX+"\n89abcde x\n"+swapY, nil), {Files: parsed(t, swapX, nil).Files}} {
		var out strings.Builder
		if err := p.WriteMailbox(&out); err == nil || out.Len() > 0 {
			t.Errorf("got %v after writing %q", err, out.String())
		}
	}
}
