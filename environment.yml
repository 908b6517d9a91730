# For conda users. The versions are those of requirements.txt, so the two cannot drift apart.
name: satcov
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -r requirements.txt
