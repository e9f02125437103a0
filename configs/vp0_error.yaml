# Figure 4 of Yan et al. (2016): exact picks, and a log that is off by up to 2% or 5%.
study: moveout
title: Errors in the vertical velocity
seed: 2016
realizations: 5000
model:
  catalog: yan2016
  layers: 15
  thickness: 50
acquisition:
  max_phase_angle: 30
  rays: 20
noise:
  pick_error: 0
inversion:
  method: alkhalifah_tsvankin
report:
  show_layers: [15]
sweep:
  vp0_error: [0.02, 0.05]
