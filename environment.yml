# Conda gives Python and make; the lock file gives the packages, so both ways to install agree.
name: grid-aggregation
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - make
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
