package samples

import "hkappa/internal/curvature/patch"

// AutoFeatures returns the auto method's inputs in order.
func AutoFeatures() []string {
	names := patch.FeatureNames()
	for k := range names {
		names[k] = FeaturePrefix + names[k]
	}
	return names
}
