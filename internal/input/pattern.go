package input

import (
	"regexp"
	"sync"
)

// Pattern returns a regular expression that is compiled when first used, and so
// costs nothing at the program's start.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
