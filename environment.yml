# conda env create --file environment.yml, in the checkout. The versions are those that make installs.
name: satcov
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14 # every pin has a wheel for these
  - pip
  - pip:
      - -r requirements.txt
      - -e .
