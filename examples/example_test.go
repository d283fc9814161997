package examples_test

import (
	"fmt"
	"strings"

	"github.com/simcloudis/simcloud/examples"
)

func ExampleScenario() {
	text, found := examples.Scenario("consolidation")
	fmt.Println(found, strings.Contains(text, "count: 1543"))
	// Output: true true
}
