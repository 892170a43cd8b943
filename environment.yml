name: elrp
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - jupyterlab>=4.2
  - numpy>=2.0
  - matplotlib>=3.9
  - ipywidgets>=7.7
  - nbval>=0.11
  - papermill>=2.6
  - pip
  - pip:
      - --editable .[dev]
