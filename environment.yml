# conda env create -f environment.yml, from the top of the clone. The pins are those of requirements.txt.
name: mcc-offload
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
