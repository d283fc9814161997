package decimal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRoundingAgreesWithPrinting(t *testing.T) {
	check := func(x float64) {
		want, err := strconv.ParseFloat(fmt.Sprintf("%.12g", x), 64)
		require.NoError(t, err)
		spelling := string(Append(nil, Round(x)))
		if got, _ := strconv.ParseFloat(spelling, 64); got != want || Round(x) != want {
			t.Fatalf("%v is rounded to %v and spelled %s, not %v", x, Round(x), spelling, want)
		}
	}
	around := func(x float64) {
		for _, y := range []float64{x, -x, math.Nextafter(x, 0), math.Nextafter(x, math.MaxFloat64)} {
			check(y)
		}
	}
	around(0)
	around(math.MaxFloat64)
	for e := -60; e <= 70; e++ {
		around(math.Ldexp(1, e))
		around(math.Pow10(e))
		around(9.999999999995 * math.Pow10(e))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		scale := math.Pow10(random.IntN(30) - 14)
		around(random.Float64() * scale)
		around((float64(random.Int64N(9e11)+1e11) + 0.5) / 1e12 * scale) // close to a tie
		if x := math.Float64frombits(random.Uint64()); !math.IsNaN(x) {
			check(x)
		}
	}
}

func TestShortFractionsAreSpelledAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		x := float64(random.Int64N(2e4)-1e4) * math.Pow10(random.IntN(10)) / math.Pow10(random.IntN(7))
		x += float64(random.IntN(3)) / 1e6
		if math.Abs(x) >= 1e-6 {
			require.Equal(t, strconv.FormatFloat(x, 'f', -1, 64), string(Append(nil, x)))
		}
	}
}
