"""A drop shrinks by its curvature; its radius is compared with the exact one.

    python3 drop.py
"""

import numpy as np

import hkappa

n, steps, radius = 64, 200, 0.3
h = 1 / n
dt = 0.2 * h * h
x, y = np.indices((n, n)) * h
phi = np.hypot(x - 0.5, y - 0.5) - radius
kappa = np.empty_like(phi)

plan = hkappa.Plan(phi.shape, spacing=h, boundary="periodic", band=5, fill=0)
for _ in range(steps):
    plan.curvature(phi, out=kappa)
    phi += dt * kappa
    plan.redistance(phi, out=phi)

measured = 1 / plan.measure(phi)["kappa"].mean()
exact = np.sqrt(radius**2 - 2 * steps * dt)
print(f"radius {measured:.4f}, exact {exact:.4f}")
