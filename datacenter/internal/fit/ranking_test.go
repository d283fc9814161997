package fit_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/datacenter/internal/fit"
)

func TestRankingMatchesAScan(t *testing.T) {
	for _, count := range []int{1, 2, 3, 8, 9, 100} {
		random := rand.New(rand.NewPCG(uint64(count), 1))
		ranks, fits := make([]fit.Rank, count), make([]bool, count)
		ranking := fit.NewRanking(count)
		for range 3000 {
			for range random.IntN(4) {
				i := random.IntN(count)
				ranks[i], fits[i] = fit.Rank{float64(random.IntN(4)), float64(random.IntN(3))}, random.IntN(4) > 0
				ranking.Changed(i)
			}
			fits[random.IntN(count)] = false // which it is not told
			want := -1
			for i := range count {
				if fits[i] && (want < 0 || ranks[i][0]*10+ranks[i][1] < ranks[want][0]*10+ranks[want][1]) {
					want = i
				}
			}
			require.Equal(t, want, ranking.Lowest(func(i int) bool { return fits[i] }, func(i int) fit.Rank { return ranks[i] }), "%d hosts", count)
		}
	}
}
