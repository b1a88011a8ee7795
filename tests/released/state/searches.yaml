version: 1
checkpoints: true
tests:
  - 'differential:stretch=2^14,work=100'
  - modular
  - 'linear-complexity:bits=drawn'
  - 'coarse-lattice:view=high6'
