# A survey with every flaw at once, and what a robust loss and thicker intervals win back.
study: moveout
title: Noise as surveys have it
seed: 2016
realizations: 1000
store: [epsilon, delta]
model:
  catalog: yan2016
  layers: 12
  thickness: {min: 100, max: 200}
acquisition:
  max_offset: 4000
  min_offset: 150
  rays: 33
noise:
  distribution: gaussian    # so the sizes below are standard deviations
  time_error: 0.001
  correlation_length: 300
  static_error: 0.002
  outlier_rate: 0.03
  outlier_size: 0.03
  sample_interval: 0.002
  vp0_error: 0.01
  vp0_bias: 0.01
inversion:
  correlations: known
  prior_catalog: other_sources
sweep:
  method: [alkhalifah_tsvankin, joint]
  loss: [least_squares, cauchy]
  layers_per_group: [1, 3]
