package mlp

import "hkappa/internal/kernel"

// Capacity is the most samples in one Pass. A layer's activations for so many
// stay in the processor's nearest caches.
const Capacity = 64

// Pass is the scratch space for running a few samples through a network, forwards
// and then backwards. It allocates nothing once made.
type Pass struct {
	network *Network
	samples int
	rows    Matrix   // the inputs, one row a sample, then a 1
	signals []Matrix // each layer's input above a row of ones; last, the output
	slopes  []Matrix // the derivative of each SiLU in signals
	errors  []Matrix // the loss's derivative at each layer's sums
	turned  []Matrix // signals, transposed
}

// NewPass returns a pass that reads the network's weights as they are at each call.
func NewPass(n *Network) *Pass {
	p := &Pass{network: n, rows: kernel.NewMatrix[float32](Capacity, n.Inputs()+1)}
	for s := range Capacity {
		p.rows.Row(s)[n.Inputs()] = 1
	}
	for _, layer := range n.Layers {
		signal := kernel.NewMatrix[float32](layer.Cols, Capacity)
		for s := range Capacity {
			signal.Row(layer.Cols - 1)[s] = 1
		}
		p.signals = append(p.signals, signal)
	}
	p.signals = append(p.signals, kernel.NewMatrix[float32](n.Outputs(), Capacity))
	return p
}

// NewTrainingPass is NewPass for a pass that also runs Backward.
func NewTrainingPass(n *Network) *Pass {
	p := NewPass(n)
	for _, layer := range n.Layers {
		p.slopes = append(p.slopes, kernel.NewMatrix[float32](layer.Cols, Capacity))
		p.errors = append(p.errors, kernel.NewMatrix[float32](layer.Rows, Capacity))
		p.turned = append(p.turned, kernel.NewMatrix[float32](Capacity, layer.Cols))
	}
	p.turned[0] = p.rows
	return p
}

// Input returns the row that the caller fills for sample s.
func (p *Pass) Input(s int) []float32 { return p.rows.Row(s)[:p.network.Inputs()] }

// Forward returns a row of each output for the first samples inputs, valid until the next call.
func (p *Pass) Forward(samples int) Matrix {
	kernel.Transpose(p.signals[0].Corner(p.rows.Cols, samples), p.rows.Corner(samples, p.rows.Cols))
	return p.Infer(samples)
}

// Columns returns the matrix that the caller fills for Infer, with a column for each sample.
func (p *Pass) Columns() Matrix { return p.signals[0].Corner(p.network.Inputs(), Capacity) }

// Infer is Forward for the inputs in Columns.
func (p *Pass) Infer(samples int) Matrix {
	p.samples = samples
	layers := p.network.Layers
	for l, layer := range layers {
		in, out := p.signals[l].Corner(layer.Cols, samples), p.signals[l+1].Corner(layer.Rows, samples)
		switch {
		case l == len(layers)-1:
			kernel.Multiply(out, layer.AsIs(), in, kernel.Store)
		case p.network.Activation == ReLU:
			kernel.Multiply(out, layer.AsIs(), in, kernel.Rectify)
		case p.slopes == nil:
			kernel.Multiply(out, layer.AsIs(), in, kernel.Store)
			kernel.SiLUValues(out)
		default:
			kernel.Multiply(out, layer.AsIs(), in, kernel.Store)
			kernel.SiLU(out, p.slopes[l+1].Corner(layer.Rows, samples))
		}
	}
	return p.signals[len(layers)].Corner(p.network.Outputs(), samples)
}

// Backward takes the loss's derivative at each output of the last Forward, and
// gives use the two factors of each layer's gradient, errors·inputs, from the
// last layer to the first. By then it has no more need of that layer's weights.
func (p *Pass) Backward(outputErrors [][]float32, use func(layer int, errors kernel.Operand[float32], inputs Matrix)) {
	layers := p.network.Layers
	for r, row := range outputErrors {
		copy(p.errors[len(layers)-1].Row(r), row)
	}
	for l := len(layers) - 1; l >= 0; l-- {
		layer, inputs := layers[l], layers[l].Cols-1
		errors, turned := p.errors[l].Corner(layer.Rows, p.samples), p.turned[l].Corner(p.samples, layer.Cols)
		if l > 0 {
			mode, aux := kernel.Gate, p.signals[l]
			if p.network.Activation == SiLU {
				mode, aux = kernel.Scale, p.slopes[l]
			}
			weights := layer.Corner(layer.Rows, inputs).Transposed()
			kernel.MultiplyAux(p.errors[l-1].Corner(inputs, p.samples), weights, errors, mode, aux.Corner(inputs, p.samples))
			kernel.Transpose(turned, p.signals[l].Corner(layer.Cols, p.samples))
		}
		use(l, errors.AsIs(), turned)
	}
}
