package cli

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func visibleCommands(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			all = append(all, visibleCommands(sub)...)
		}
	}
	return all
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	invocation := regexp.MustCompile(`(?m)(?:^ +|\| )simcloud ([^>|\n]*)`)
	for _, cmd := range visibleCommands(new(console).rootCommand()) {
		t.Run(cmd.CommandPath(), func(t *testing.T) {
			assert.Contains(t, cmd.Example, cmd.CommandPath(), "an example of the command itself")
			lines := invocation.FindAllStringSubmatch(cmd.Example, -1)
			require.NotEmpty(t, lines)
			for _, line := range lines {
				called, args, err := new(console).rootCommand().Find(strings.Fields(line[1]))
				require.NoError(t, err, line[0])
				require.NoError(t, called.ParseFlags(args), line[0])
				assert.NoError(t, called.ValidateArgs(called.Flags().Args()), line[0])
				assert.NoError(t, called.ValidateRequiredFlags(), line[0])
			}
		})
	}
}

func TestFlagsAgreeInStyle(t *testing.T) {
	for _, cmd := range visibleCommands(new(console).rootCommand()) {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			where := cmd.CommandPath() + " --" + flag.Name
			assert.Regexp(t, `^[a-z]+(-[a-z]+)*$`, flag.Name, where)
			assert.Empty(t, flag.Shorthand, where)
			if flag.Value.Type() != "bool" {
				assert.Regexp(t, "`[A-Z][^`]*`", flag.Usage, "%s names its value", where)
			}
			switch flag.Value.Type() {
			case "stringSlice":
				assert.Regexp(t, `s$`, flag.Name, "%s takes a list, so it is a plural", where)
			case "stringArray":
				assert.Contains(t, flag.Usage, "may be repeated", where)
			case "int":
				assert.Error(t, flag.Value.Set("0x10"), "%s takes only decimal numbers, or 010 would be 8", where)
			}
		})
	}
}

func TestVersion(t *testing.T) {
	o := command("--version")
	assert.Equal(t, done, o.status)
	assert.Regexp(t, `^simcloud version \S+\n$`, o.stdout)
}
