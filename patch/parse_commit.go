package patch

// This file reads the author, date and message of a commit. It looks ahead from
// the commit's first line, since reading a diff overwrites its text.

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// maxMessage bounds the bytes that are read for one message.
const maxMessage = 1 << 20

// describe makes c the description of the commit that the next files are in.
func (p *parser) describe(c Commit) {
	p.commit = &c
	_ = p.budget.Charge(len(c.Author) + len(c.Subject) + len(c.Body)) // a spent budget stops the parser at the next line
}

// readMail reads the mail with the given header, whose text starts at s. As for
// git am, fields at the top of the text replace those of the header.
func readMail(header transport.Mail, s transport.Scanner) Commit {
	text := strings.Join(messageLines(s, true), "\n") + "\n"
	if !header.Taken {
		_, text = transport.CutMail(text)
	}
	inner, text := transport.CutAuthorFields(header.Decode(strings.TrimLeft(text, "\n")))
	return Commit{
		Author:  cmp.Or(inner.From, header.From),
		Date:    parseDate(cmp.Or(inner.Date, header.Date)),
		Subject: mailTags().ReplaceAllString(cmp.Or(inner.Subject, header.Subject), ""),
		Body:    trimLines(text),
	}
}

var mailTags = lazy.Regexp(`^(?i:\s*(re:|fwd?:|\[[^\]]*(patch|rfc)[^\]]*\]))*\s*`)

// messageLines returns the lines from s up to the first diff. In a mail the
// "---" line ends them, even after a diff if a list of files follows it.
func messageLines(s transport.Scanner, isMail bool) []string {
	var lines []string
	end, limit := -1, s.Offset()+maxMessage
	for s.Header(); !s.Done() && s.Offset() < limit; s.NextHeader() {
		switch {
		case isMail && atSeparator(&s) && (end < 0 || atStat(peekHeader(s))):
			return lines
		case len(lines) > 0 && atNextCommit(&s, isMail), end >= 0 && (!isMail || len(lines) > end+maxLookahead):
			limit = 0
			continue
		case end < 0 && (s.Has("diff -") || s.Has("Index: ") || atUnified(&s) || atContext(&s)):
			end = len(lines)
		}
		lines = append(lines, string(s.Line()))
	}
	if end >= 0 {
		return lines[:end]
	}
	return lines
}

func atNextCommit(s *transport.Scanner, isMail bool) bool {
	return atCommit(s) && (s.Has("From ") || !isMail && (s.Has("commit ") || s.Has("# HG ") || s.Has("changeset: ")))
}

// readLog reads the commit at s, in the output of git log, hg export or hg log.
func readLog(s transport.Scanner) Commit {
	var c Commit
	first := headerText(&s)
	isGit, isExport := strings.HasPrefix(first, "commit "), strings.HasPrefix(first, "# HG ")
	if !isGit && !isExport && !strings.HasPrefix(first, "changeset:") {
		if !s.Has("r") { // git log --oneline, and not svn log
			_, c.Subject, _ = strings.Cut(first, " ")
		}
		return c
	}
	lines := messageLines(s, false)[1:]
	for ; len(lines) > 0 && lines[0] != "" && (!isExport || exportField().MatchString(lines[0])); lines = lines[1:] {
		key, value, _ := strings.Cut(strings.TrimPrefix(lines[0], "# "), " ")
		switch value = strings.TrimSpace(value); key {
		case "Author:", "User", "user:":
			c.Author = value
		case "Date:", "AuthorDate:", "date:":
			c.Date = parseDate(value)
		case "Date":
			c.Date = parseMercurialDate(value)
		case "summary:":
			c.Subject = value
			return c
		case "description:":
			c.Subject, c.Body = splitMessage(lines[1:])
			return c
		}
	}
	if isGit {
		lines = gitMessage(lines)
	}
	c.Subject, c.Body = splitMessage(lines)
	return c
}

var exportField = lazy.Regexp(`^# (User|Date|Node ID|Parent|Branch|EXP-Topic|    ) `)

// gitMessage returns the indented lines that come first, without their indentation.
func gitMessage(lines []string) (message []string) {
	for _, line := range lines {
		text, indented := strings.CutPrefix(line, "    ")
		if !indented && line != "" {
			break
		}
		message = append(message, text)
	}
	return message
}

func splitMessage(lines []string) (subject, body string) {
	subject, body, _ = strings.Cut(trimLines(strings.Join(lines, "\n")), "\n\n")
	return oneLine(subject), trimLines(body)
}

// trimLines takes blank lines off both ends of text.
func trimLines(text string) string {
	return strings.TrimLeft(strings.TrimRight(text, " \t\r\n"), "\r\n")
}

// dateLayouts has those of mail too, since package net/mail would make all that
// import this one link the network code.
var dateLayouts = []string{
	"2 Jan 2006 15:04:05 -0700", "2 Jan 2006 15:04 -0700", "2 Jan 06 15:04:05 -0700",
	"Mon Jan 2 15:04:05 2006 -0700", "2006-01-02 15:04:05 -0700", time.RFC3339, time.DateOnly,
}

// parseDate reads the dates of mail and of git log, or returns the zero time.
func parseDate(text string) time.Time {
	text, _, _ = strings.Cut(text, " (") // the name of the zone
	if _, rest, ok := strings.Cut(text, ", "); ok {
		text = rest // after the day of the week
	}
	for _, layout := range dateLayouts {
		if t, err := time.Parse(layout, strings.Replace(text, " GMT", " +0000", 1)); err == nil {
			return t
		}
	}
	if seconds, zone, _ := strings.Cut(text, " "); len(seconds) > len("2006") { // --date=raw
		n, err := strconv.ParseInt(seconds, 10, 64)
		if z, zoneErr := time.Parse("-0700", zone); err == nil && zoneErr == nil {
			return time.Unix(n, 0).In(z.Location())
		}
	}
	return time.Time{}
}

// parseMercurialDate reads the seconds since 1970 and those west of Greenwich.
func parseMercurialDate(text string) time.Time {
	seconds, west, _ := strings.Cut(text, " ")
	n, err := strconv.ParseInt(seconds, 10, 64)
	offset, zoneErr := strconv.Atoi(west)
	if err != nil || zoneErr != nil {
		return time.Time{}
	}
	return time.Unix(n, 0).In(time.FixedZone("", -offset))
}
