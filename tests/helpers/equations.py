"""The random-mixing model integrated plainly, household by household. It shares no code with the product."""

import numpy as np
from scipy.integrate import solve_ivp


def integrate_households(phases, tau, mu, seed, latent=0.0):
    """`phases` are (rates, days), or (rates, days, share vaccinated at its start). Gives the share ever infected."""
    count = len(phases[0][0])
    state = np.concatenate([np.full(count, 1 - seed), np.zeros(count), np.full(count, seed), np.zeros(count)])
    for rates, days, *vaccinated in phases:

        def slope(_, state, rates=rates):
            susceptible, exposed, infectious, _ = state.reshape(4, -1)
            new = tau * rates * (rates @ infectious / rates.sum() if rates.any() else 0) * susceptible
            onset = exposed / latent if latent else new
            return np.concatenate([-new, new - onset, onset - mu * infectious, mu * infectious])

        state[:count] *= 1 - (vaccinated[0] if vaccinated else 0)
        if days:
            state = solve_ivp(slope, (0, days), state, method="DOP853", rtol=1e-11, atol=1e-18).y[:, -1]
    return state[count:].sum() / count
