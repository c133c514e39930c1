# What the Python package's tests need. conda-forge has a small PyTorch for the CPU alone.
name: prodrome-python-tests
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cloudpickle
  - libblas * *openblas
  - lightgbm * cpu_*
  - numpy
  - pandas
  - pytest
  - python 3.12.*
  - pytorch-cpu
  - scikit-learn
  - skorch
