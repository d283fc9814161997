package scenario

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/internal/document"
	"github.com/simcloudis/simcloud/internal/input"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
)

type transferKeys struct {
	document.Origin
	ID       string         `key:"id" help:"Names it in transfers.csv. By default transfer-1, transfer-2 and so on."`
	At       *time.Duration `check:"nonnegative,max=36500d" help:"When it starts. By default at 0."`
	From     string         `help:"An address, a name, or a host's position from 0 in the first datacenter."`
	To       string         `help:"As from."`
	Size     unit.Bytes     `check:"positive" help:"How much is sent."`
	Protocol string         `check:"oneof=tcp|udp" help:"For frames. By default tcp."`
	Rate     unit.Rate      `check:"positive" help:"For udp, how fast its bytes are sent. By default as fast as its port."`
	File     string         `help:"Instead of the other keys: a CSV file with the columns id, start_s, src, dst and bytes."`
}

// flow is one transfer, from the scenario or from a file.
type flow struct {
	id       string
	at       time.Duration
	from, to *app.Peer
	size     unit.Bytes
	keys     *transferKeys
}

// ends holds each end that has been read, by how it was written.
type ends map[string]*app.Peer

func (f *file) checkTransfers(l *loader) {
	known := ends{}
	for i := range f.Transfers {
		if t := &f.Transfers[i]; t.Has("file") {
			t.checkFile(l, known)
		} else {
			t.checkOne(l, known, i)
		}
	}
	byStart := func(a, b flow) int { return cmp.Compare(a.at, b.at) }
	if !slices.IsSortedFunc(f.flows, byStart) {
		slices.SortStableFunc(f.flows, byStart)
	}
	if len(f.flows) > 0 {
		l.noteIfLate("transfers", f.flows[len(f.flows)-1].at)
	}
	if id, found := repeatedID(f.flows); found {
		l.note(fmt.Sprintf("some transfers have the same id, such as %q", id))
	}
}

// repeatedID returns the first id that comes a second time. It keeps only the ids
// whose hashes collide, as a set of all would take more memory than the flows.
func repeatedID(flows []flow) (id string, found bool) {
	seed, slots := maphash.MakeSeed(), 32*uint64(len(flows))
	taken, suspects := make([]uint64, slots/64+1), map[string]bool{}
	for i := range flows {
		slot := maphash.String(seed, flows[i].id) % slots
		if taken[slot/64]&(1<<(slot%64)) != 0 {
			suspects[flows[i].id] = false
		}
		taken[slot/64] |= 1 << (slot % 64)
	}
	for i := range flows {
		if seen, suspect := suspects[flows[i].id]; seen {
			return flows[i].id, true
		} else if suspect {
			suspects[flows[i].id] = true
		}
	}
	return "", false
}

func (t *transferKeys) checkOne(l *loader, known ends, position int) {
	t.ID = cmp.Or(t.ID, "transfer-"+strconv.Itoa(position+1))
	t.At = cmp.Or(t.At, new(time.Duration))
	for _, key := range []string{"from", "to", "size"} {
		if !t.Has(key) {
			l.faultsUnless(t.Unread(key, "file")).Addf(t.Position(), "a transfer needs the key %q, or else a file", key)
		}
	}
	end := func(key, text string) *app.Peer {
		peer, err := known.read(&l.file, text)
		if err != nil && t.Has(key) {
			l.faultsUnless(l.hostsInDoubt || l.vmsInDoubt || t.Unread(key)).Addf(t.Origin.At(key), "%s: %v", key, err)
		}
		return peer
	}
	l.file.flows = append(l.file.flows, flow{t.ID, *t.At, end("from", t.From), end("to", t.To), t.Size, t})
}

func (t *transferKeys) checkFile(l *loader, known ends) {
	for _, key := range []string{"id", "at", "from", "to", "size"} {
		if t.Has(key) {
			l.faults.Addf(t.Origin.At(key), "%s: the file gives this for each transfer, so leave it out", key)
		}
	}
	at := t.Origin.At("file")
	if t.File == "" {
		l.faultsUnless(t.Unread("file")).Addf(at, "file: must not be empty")
		return
	}
	var path string
	path, t.File = l.locate(t.File, at)
	table, err := l.files.OpenTable(path, "id", "start_s", "src", "dst", "bytes")
	if err != nil {
		l.addFileFaults(at, path, err)
		return
	}
	defer table.Close()
	const mostFaults = 1000
	var faults input.Faults
	before := len(l.file.flows)
	for len(faults) < mostFaults && len(l.echoes) < mostFaults && table.Next() {
		next := readFlow(l, table, known, &faults)
		next.keys = t
		if len(l.file.flows) == cap(l.file.flows) {
			l.file.flows = slices.Grow(l.file.flows, len(l.file.flows))
		}
		l.file.flows = append(l.file.flows, next)
	}
	faults.Add(at, table.Err())
	if len(faults)+len(l.echoes) == 0 && len(l.file.flows) == before {
		faults.Addf(table.Position(), "the file has a header but no transfers")
	}
	l.addFileFaults(at, path, faults.Err())
}

func readFlow(l *loader, table *input.Table, known ends, faults *input.Faults) flow {
	const id, start, src, dst, bytes = 0, 1, 2, 3, 4
	at := table.Position()
	startAt, err := table.Seconds(start)
	faults.Add(at, err)
	if startAt < 0 || startAt > maxTime {
		faults.Addf(at, "start_s: %s is not from 0 to 100 years", table.Text(start))
	}
	size, err := table.Int(bytes)
	faults.Add(at, err)
	if size <= 0 && err == nil {
		faults.Addf(at, "bytes: must be above 0, but is %d", size)
	}
	end := func(key string, column int) *app.Peer {
		peer, err := known.read(&l.file, table.Text(column))
		if err != nil && (l.hostsInDoubt || l.vmsInDoubt) {
			l.echoes.Addf(at, "%s: %v", key, err)
		} else if err != nil {
			faults.Addf(at, "%s: %v", key, err)
		}
		return peer
	}
	return flow{strings.Clone(table.Text(id)), startAt, end("src", src), end("dst", dst), unit.Bytes(size), nil}
}

func (known ends) read(f *file, text string) (*app.Peer, error) {
	if peer := known[text]; peer != nil {
		return peer, nil
	}
	text = strings.Clone(text)
	peer, err := f.findEnd(text)
	if err == nil {
		known[text] = &peer
	}
	return &peer, err
}

func (f *file) findEnd(text string) (app.Peer, error) {
	for _, space := range []namespace{f.names.apps, f.names.vms, f.names.datacenters} {
		if g, _ := space.find(text); g != nil {
			return app.Named(text), nil
		}
	}
	if g, _ := f.names.hosts.find(text); g != nil {
		a, err := f.findHost(text)
		return app.At(a), err
	}
	// A spreadsheet may have made 12.0 of 12.
	if position, err := strconv.Atoi(strings.TrimSuffix(text, ".0")); err == nil && len(f.Datacenters) > 0 {
		if hosts := f.Datacenters[0].hosts; position < 0 || position >= hosts {
			return app.Peer{}, fmt.Errorf("there is no host at position %d: they count from 0, and the first datacenter has %d", position, hosts)
		}
		return app.At(address.Address{A: 1, B: uint32(position + 1)}), nil
	}
	a, err := address.Parse(text)
	switch {
	case err == nil:
		return app.At(a), f.checkAddress(a)
	case strings.Contains(text, ".") && strings.Trim(text, "0123456789.") == "":
		return app.Peer{}, err
	}
	return app.Peer{}, fmt.Errorf("nothing is named %q%s", text, explain(text, f.names.vms, f.names.apps, f.names.hosts, f.names.datacenters))
}

func (s *Simulation) startTransfers() {
	flows := s.scenario.file.flows
	if len(flows) == 0 {
		return
	}
	var timer *sim.Timer
	send := func() {
		for len(flows) > 0 && flows[0].at == s.engine.Now() {
			f := &flows[0]
			s.cloud.StartTransfer(internet.Transfer{ID: f.id, From: *f.from, To: *f.to, Size: f.size, UDP: f.keys.Protocol == "udp", Rate: f.keys.Rate})
			flows = flows[1:]
		}
		if len(flows) > 0 {
			timer.SetAt(flows[0].at)
		}
	}
	timer = s.afterArrivals(send)
	timer.SetAt(flows[0].at)
}
