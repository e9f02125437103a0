# δ and ε from logs and a gather: the method of Lin (2013) beside a fit of whole waveforms.
# The beds are thin enough to interfere, and the gain changes with both time and angle.
study: well_avo
title: Anisotropy from amplitudes at a well
seed: 2016
realizations: 200
model:
  catalog: yan2016          # add "well: FILE.las" for beds from your own logs
  layers: 12
  thickness: {min: 15, max: 45}
acquisition:
  max_angle: 30
  angles: 16
  wavelet: 30
  reflectivity: exact
noise:
  gain_change: 0.5
  angle_gain: 0.3
  vs_error: 0.01
sweep:
  method: [published, joint]
  amplitude_noise: [0.005, 0.02, 0.1]
