package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/simcloudis/simcloud/internal/document"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/netlayer/topofile"
	"github.com/simcloudis/simcloud/unit"
)

type internetKeys struct {
	document.Origin
	Bandwidth unit.Rate         `check:"positive" help:"Of each datacenter's port, by default 1Gbps. With a topology: of the links that give none."`
	Delay     *time.Duration    `check:"nonnegative" help:"One way between any two datacenters, by default 20ms. With a topology: of the links that give none."`
	Latency   [][]time.Duration `check:"nonnegative" help:"A matrix of one-way delays, from the datacenter of the row to that of the column."`
	Topology  *topologyKeys     `help:"Nodes and links, over which packets take the path of least delay."`
	lossKeys

	layer netlayer.Layer
	// findNode returns the name in the layer of a node of the topology.
	findNode func(node string) (string, error)
	places   []string // the datacenters' names in the layer
}

type topologyKeys struct {
	document.Origin
	File  string     `help:"A BRITE or GraphML file."`
	Links []edgeKeys `help:"The links themselves."`
}

type edgeKeys struct {
	document.Origin
	From      string         `check:"required" help:"A node's name. A datacenter sits at the node of its own name unless it names another."`
	To        string         `check:"required" help:"Another node's name."`
	Bandwidth unit.Rate      `check:"positive" help:"In each direction."`
	Delay     *time.Duration `check:"nonnegative" help:"One way."`
}

func (n *internetKeys) check(l *loader) {
	switch t := n.Topology; {
	case t != nil && n.Has("latency"):
		l.faults.Addf(n.At("latency"), "latency: give either this or a topology")
	case t != nil && t.Has("file") == t.Has("links"):
		l.faultsUnless(t.Unread("file", "links")).Addf(n.At("topology"), "topology: give either file or links")
	case t != nil && t.Has("file"):
		n.checkFile(l)
	case t != nil:
		n.checkLinks(l)
	case n.Has("latency"):
		n.checkLatency(l)
	default:
		n.Bandwidth, n.Delay = cmp.Or(n.Bandwidth, unit.Gbps), cmp.Or(n.Delay, new(20*time.Millisecond))
		n.layer = netlayer.Layer{Bandwidth: n.Bandwidth, Delay: *n.Delay}
		for i := range l.file.Datacenters {
			if d := &l.file.Datacenters[i]; d.Has("node") {
				l.note("node has no effect in datacenter " + d.Name + ", because the internet has no topology or latency matrix")
			}
		}
	}
}

func (n *internetKeys) lossyLayer() netlayer.Layer {
	layer := n.layer
	layer.Loss = n.Loss
	return layer
}

func (n *internetKeys) checkLatency(l *loader) {
	n.Bandwidth = cmp.Or(n.Bandwidth, unit.Gbps)
	if n.Delay != nil {
		l.note("the internet's delay has no effect, because it has a latency matrix")
	}
	if err := (netlayer.Layer{Bandwidth: unit.Gbps, Topology: netlayer.Matrix(n.Latency)}).Validate(); err != nil {
		l.faultsUnless(n.Unread("latency")).Addf(n.At("latency"), "latency: %v", err)
		return
	}
	rows := make([]int, len(l.file.Datacenters))
	for i := range rows {
		d := &l.file.Datacenters[i]
		d.Node = cmp.Or(d.Node, strconv.Itoa(i))
		row, err := strconv.Atoi(d.Node)
		if err != nil || row < 0 || row >= len(n.Latency) {
			l.faults.Addf(d.At("node"), "datacenter %s is at node %s, but the rows of the latency matrix are 0 to %d", d.Name, d.Node, len(n.Latency)-1)
			continue
		}
		rows[i], n.places = row, append(n.places, fmt.Sprintf("%d.0.0.0", i+1))
	}
	matrix := make(netlayer.Matrix, len(rows))
	for i, from := range rows {
		for _, to := range rows {
			matrix[i] = append(matrix[i], n.Latency[from][to])
		}
	}
	n.layer = netlayer.Layer{Bandwidth: n.Bandwidth, Topology: matrix}
	n.findNode = func(node string) (string, error) { return "", fmt.Errorf("there is no datacenter %q", node) }
}

func (n *internetKeys) checkLinks(l *loader) {
	var graph netlayer.Graph
	nodes, before := map[string]bool{}, len(l.faults)
	sound := !n.Topology.Unread("links")
	for _, link := range n.Topology.Links {
		bandwidth, delay := cmp.Or(link.Bandwidth, n.Bandwidth), cmp.Or(link.Delay, n.Delay)
		nodes[link.From], nodes[link.To] = true, true
		switch {
		case link.Unread("from", "to", "bandwidth", "delay"):
			sound = false
		case link.From == link.To:
			l.faults.Addf(link.Position(), "this link joins %s to itself", link.From)
		case bandwidth == 0:
			l.faults.Addf(link.Position(), "the link between %s and %s needs a bandwidth, here or in internet.bandwidth", link.From, link.To)
		case delay == nil:
			l.faults.Addf(link.Position(), "the link between %s and %s needs a delay, here or in internet.delay", link.From, link.To)
		default:
			graph.Edges = append(graph.Edges, netlayer.Edge{A: link.From, B: link.To, Bandwidth: bandwidth, Delay: *delay})
		}
	}
	n.findNode = func(node string) (string, error) {
		if !nodes[node] {
			return "", fmt.Errorf("no link touches a node %q%s", node, suggest(node, slices.Sorted(maps.Keys(nodes))))
		}
		return node, nil
	}
	if sound && n.place(l) && len(l.faults) == before {
		graph.Places = n.places
		layer := netlayer.Layer{Topology: graph}
		if err := layer.Validate(); err != nil {
			l.faults.Addf(n.At("topology"), "topology: %v", err)
			return
		}
		n.layer = layer
	}
}

func (n *internetKeys) checkFile(l *loader) {
	t := n.Topology
	at := t.At("file")
	var path string
	path, t.File = l.locate(t.File, at)
	file, err := topofile.Read(path, topofile.Options{Root: l.options.Root})
	if err != nil {
		l.addFileFaults(at, path, err)
		return
	}
	maps.Copy(l.checksums, file.Checksums)
	if n.findNode = file.Find; !n.place(l) || n.Unread("bandwidth", "delay") {
		return
	}
	graph, notes, err := file.Graph(n.places, topofile.Fallback{Bandwidth: n.Bandwidth, Delay: n.Delay})
	if err != nil {
		l.addFileFaults(at, path, err)
		return
	}
	for _, note := range notes {
		l.note(note)
	}
	n.layer = netlayer.Layer{Topology: graph}
}

// place finds the node of each datacenter, and reports whether all have one.
func (n *internetKeys) place(l *loader) bool {
	for i := range l.file.Datacenters {
		d := &l.file.Datacenters[i]
		switch name, err := n.findNode(cmp.Or(d.Node, d.Name)); {
		case err == nil:
			d.Node, n.places = cmp.Or(d.Node, d.Name), append(n.places, name)
		case d.Has("node"):
			l.faults.Addf(d.At("node"), "node: %v", err)
		default:
			l.faultsUnless(d.Unread("node", "name")).Addf(d.Position(), `datacenter %s needs the key "node", as its name is none: %v`, d.Name, err)
		}
	}
	return len(n.places) > 0 && len(n.places) == len(l.file.Datacenters)
}

// end returns the name in the layer of a datacenter's place, or of a node.
func (n *internetKeys) end(f *file, text string) (string, error) {
	if g, _ := f.names.datacenters.find(text); g != nil && int(g.first.A) <= len(n.places) {
		return n.places[g.first.A-1], nil
	}
	if slices.Contains(n.places, text) {
		return text, nil
	}
	return n.findNode(text)
}
