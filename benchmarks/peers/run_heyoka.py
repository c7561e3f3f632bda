"""The note's (2.4) from a circular orbit, by heyoka's Taylor method at machine precision."""

import math

import heyoka
from protocol import CASE, DAY_S, MU_M3_S2, RADIUS_M, REENTRY_M, answer

# In units of the starting radius and speed.
unit_m = RADIUS_M + 1e3 * CASE["perigee_km"]
unit_s = math.sqrt(unit_m**3 / MU_M3_S2)
x, y, u, v = heyoka.make_vars("x", "y", "u", "v")
square = x * x + y * y
thickening = heyoka.exp((1 - heyoka.sqrt(square)) * (unit_m / (1e3 * CASE["scale_height_km"])))
drag = (
    1.1 * CASE["area_to_mass_m2_kg"] * CASE["perigee_density_kg_m3"] * unit_m * thickening * heyoka.sqrt(u * u + v * v)
)
system = [(x, u), (y, v), (u, -x * square**-1.5 - drag * u), (v, -y * square**-1.5 - drag * v)]
reentry = heyoka.t_event(square - ((RADIUS_M + REENTRY_M) / unit_m) ** 2)
integrator = heyoka.taylor_adaptive(system, [1.0, 0.0, 0.0, 1.0], t_events=[reentry])


def run() -> dict[str, float]:
    integrator.time, integrator.state[:] = 0.0, [1.0, 0.0, 0.0, 1.0]
    integrator.reset_cooldowns()
    integrator.propagate_until(1e9)
    return {"days": integrator.time * unit_s / DAY_S}


answer(run)
