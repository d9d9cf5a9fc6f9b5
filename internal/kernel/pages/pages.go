// Package pages allocates large arrays. Faults on small pages would take a fifth
// of a short run, so it asks for huge pages, as NumPy does.
package pages

import "unsafe"

// Make is make([]T, n).
func Make[T any](n int) []T {
	const large = 4 << 20
	values := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= large {
		preferHuge(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size))
	}
	return values
}
