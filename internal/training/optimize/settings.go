// Package optimize fits the error-correcting networks.
package optimize

import "hkappa/internal/network/mlp"

// Schedule is a way of optimising.
type Schedule string

const (
	// Paper is Adam on small batches, halving the rate on a plateau and stopping early.
	Paper Schedule = "paper"
	// Fast is SOAP on larger batches, with a rate that rises and then falls to zero.
	Fast Schedule = "fast"
)

// Settings determine a run, with its data.
type Settings struct {
	Schedule   Schedule       `json:"schedule"`
	Activation mlp.Activation `json:"activation"`
	Width      int            `json:"width"`
	Layers     int            `json:"layers"` // hidden ones
	L2         float64        `json:"l2"`
	Epochs     int            `json:"epochs"`
	Batch      int            `json:"batch"`
	Rate       float64        `json:"rate"`
	Seed       uint64         `json:"seed"`
	Bars       bool           `json:"bars,omitempty"` // the network has a second output, for its error bar
}

// The paper's schedule, in epochs without a better validation error.
const (
	halvingPatience  = 15
	stoppingPatience = 50
	lowestRate       = 1e-5
)

// Defaults returns the settings for the paper's features at a resolution, from
// its Table 1, or for the auto method's features.
func Defaults(schedule Schedule, paperFeatures bool, eta int) Settings {
	s := Settings{Schedule: schedule, Activation: mlp.ReLU, Width: 130, Layers: 4, L2: 5e-6, Epochs: 1000, Batch: 64, Rate: 1.5e-4}
	switch {
	case !paperFeatures:
		s.Activation, s.Width, s.L2 = mlp.SiLU, 126, 0
	case eta == 8:
		s.Width = 120
	case eta == 10:
		s.L2 = 1e-5
	case eta >= 11:
		s.Width, s.L2 = 120, 7e-6
	}
	if schedule == Fast {
		s.Epochs, s.Batch, s.Rate = 5, 1024, 3e-3
		if !paperFeatures {
			s.Epochs, s.Batch, s.Rate = 20, 2048, 5e-3
		}
	}
	return s
}
