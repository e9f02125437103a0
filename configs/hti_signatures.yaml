# Figures 3 and 4 of Canhaço et al. (2019): its four models, with Rüger's coefficients.
study: azimuthal_avo
title: Signatures of an HTI layer
realizations: 1
acquisition:
  max_angle: 40
  angles: 5
  azimuths: 6
  reflectivity: ruger
inversion:
  ambiguity: borehole       # no one rule of signs fits all four
report:
  wavelet: 20               # a Ricker of this peak frequency, or a table of time and amplitude
sweep:
  table: [canhaco2019_1, canhaco2019_2, canhaco2019_3, canhaco2019_4]   # bundled; or your own files
