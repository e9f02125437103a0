# Every method on the same picks: those of figure 5 of Yan et al. (2016).
study: moveout
title: Which method to use
seed: 2016
realizations: 2000
store: [epsilon, delta, bound, noise_free]
model:
  catalog: yan2016
  layers: 15
  thickness: 50
acquisition:
  max_phase_angle: 30
  rays: 20
noise:
  vp0_error: 0.02
  pick_error: 0.001
sweep:
  method: [hyperbolic, quartic, alkhalifah_tsvankin, shifted_hyperbola, generalized, exact, joint]
