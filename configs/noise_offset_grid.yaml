# Beyond the paper: the picks and the spread that it takes to beat a guess.
study: moveout
title: Picking noise and spread length, mapped
seed: 2016
realizations: 2000
model:
  catalog: yan2016
  layers: 15
  thickness: 50
acquisition:
  rays: 20
noise:
  vp0_error: 0.02
inversion:
  method: alkhalifah_tsvankin
report:
  show_layers: [1, 5, 15]
sweep:
  max_phase_angle: {start: 5, stop: 45, num: 9}
  pick_error: {start: 0.00001, stop: 0.01, num: 7, scale: log}
