package gnu

import (
	"strings"
	"testing"
)

func TestHelpListsEachOptionOnce(t *testing.T) {
	text := help()
	for _, o := range options {
		if n := strings.Count(text, "\n  "+o.synopsis()+" "); n != 1 {
			t.Errorf("the help lists --%s %d times", o.long, n)
		}
	}
}
