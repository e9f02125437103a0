# Which setting matters most? Sobol indices of the error, with five settings varied at once.
study: moveout
title: What the error depends on most
seed: 2016
realizations: 200
store: [epsilon, delta]
model:
  catalog: yan2016
  layers: 10
importance:
  samples: 256              # each costs seven cells: two, and one for each setting
  max_offset_ratio: {min: 1, max: 3}
  rays: {min: 10, max: 60}
  thickness: {min: 25, max: 200, scale: log}
  time_error: {min: 0.0002, max: 0.004, scale: log}
  vp0_error: {min: 0, max: 0.05}
report:
  show_layers: [1, 5, 10]
