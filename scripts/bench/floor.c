//go:build ignore

/* The least that curvature can cost: central differences at a list of nodes. */
#include <math.h>
#include <stdint.h>

void differences(const double *phi, double *kappa, const int64_t *nodes, int64_t count,
                 const int64_t *strides, int dims) {
    for (int64_t n = 0; n < count; n++) {
        const double *p = phi + nodes[n];
        double g[3], squared = 0, sum = 0;
        for (int a = 0; a < dims; a++) {
            g[a] = (p[strides[a]] - p[-strides[a]]) / 2;
            squared += g[a] * g[a];
        }
        for (int a = 0; a < dims; a++) {
            int64_t s = strides[a];
            sum += (squared - g[a] * g[a]) * (p[s] - 2 * p[0] + p[-s]);
            for (int b = 0; b < a; b++) {
                int64_t t = strides[b];
                sum -= g[a] * g[b] * (p[s + t] + p[-s - t] - p[s - t] - p[t - s]) / 2;
            }
        }
        kappa[nodes[n]] = sum / (squared * sqrt(squared));
    }
}
