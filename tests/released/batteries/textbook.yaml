version: 1
name: textbook
about: The classical tests of simulation courses on a small sample, each judged alone at level 0.05.
values: 10000
alpha: 0.05
tests:
  - frequency
  - moments
  - chi-square
  - serial
  - ks
  - runs:kind=mean
  - runs:kind=up-down
  - gap:low=0,high=0.5
  - poker
  - autocorrelation:lags=1..10
  - spectral
