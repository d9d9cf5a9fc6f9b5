// A drop shrinks by its curvature, and its radius is compared with the exact one.
//
//	go run ./examples/go
package main

import (
	"fmt"
	"log"
	"math"

	"hkappa"
)

func main() {
	const n, steps, h, radius = 64, 200, 1.0 / 64, 0.3
	const dt = 0.2 * h * h
	phi, kappa := make([]float64, n*n), make([]float64, n*n)
	for k := range phi {
		phi[k] = math.Hypot(float64(k/n)*h-0.5, float64(k%n)*h-0.5) - radius
	}
	phiArray, kappaArray := hkappa.Dense(phi, n, n), hkappa.Dense(kappa, n, n)

	plan, err := hkappa.NewPlan([]int{n, n}, hkappa.Options{Spacing: []float64{h}, Boundary: []hkappa.Boundary{hkappa.Periodic}})
	check(err)
	inBand := hkappa.CurvatureOptions{Band: 5, Fill: new(0.0)}
	for range steps {
		check(plan.Curvature(kappaArray, phiArray, inBand))
		for k := range phi {
			phi[k] += dt * kappa[k]
		}
		check(plan.Redistance(phiArray, phiArray, hkappa.RedistanceOptions{Band: 5}))
	}

	table, err := plan.Measure(phiArray, hkappa.MeasureOptions{})
	check(err)
	sum := 0.0
	for _, value := range table.Column("kappa").Float64 {
		sum += value
	}
	fmt.Printf("radius %.4f, exact %.4f\n", float64(table.Len())/sum, math.Sqrt(radius*radius-2*steps*dt))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
