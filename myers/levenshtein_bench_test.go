package myers_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/agnivade/levenshtein"

	"github.com/mkpatch/mkpatch/myers"
)

// BenchmarkLevenshtein compares strings of random letters, which is our worst
// case: nothing can be trimmed and the band is at its widest. Every side starts
// from strings, and takes its turn through several pairs so that the branch
// predictor cannot learn one.
func BenchmarkLevenshtein(b *testing.B) {
	sides := []struct {
		name     string
		distance func(a, b string) int
	}{
		{"myers", func(a, b string) int { return myers.Levenshtein([]rune(a), []rune(b)) }},
		{"tworows", func(a, b string) int { return twoRows([]rune(a), []rune(b)) }},
		{"agnivade", levenshtein.ComputeDistance},
	}
	for _, n := range []int{10, 100, 1000, 10_000} {
		texts := randomTexts(2+10_000/n, n)
		want := twoRows([]rune(texts[0]), []rune(texts[1]))
		for _, side := range sides {
			b.Run(fmt.Sprintf("n=%d/%s", n, side.name), func(b *testing.B) {
				if got := side.distance(texts[0], texts[1]); got != want {
					b.Fatalf("got %d, want %d", got, want)
				}
				for i := 0; b.Loop(); i++ {
					if i == len(texts)-1 {
						i = 0
					}
					side.distance(texts[i], texts[i+1])
				}
			})
		}
	}
}

func BenchmarkAlign(b *testing.B) {
	texts := randomTexts(2, 10_000)
	for b.Loop() {
		if _, err := myers.Align(b.Context(), []rune(texts[0]), []rune(texts[1])); err != nil {
			b.Fatal(err)
		}
	}
}

func randomTexts(count, length int) []string {
	r := rand.New(rand.NewPCG(1, 2))
	texts := make([]string, count)
	for i := range texts {
		letters := make([]byte, length)
		for j := range letters {
			letters[j] = 'a' + byte(r.IntN(26))
		}
		texts[i] = string(letters)
	}
	return texts
}
